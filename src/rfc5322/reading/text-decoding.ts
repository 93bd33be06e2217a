import { type Decode, decodeUnlabelled } from "../../core/charset.js";
import { decodeUtf8, toByteString } from "../../core/text.js";
import { isUtf8 } from "../../core/utf8-check.js";
import type { ContentType } from "../../rfc2045/content-type.js";
import { CharsetSurvey } from "./charset-survey.js";
import { charsetName, decoderOf, mailCharsets, markedUtf16 } from "./charsets.js";

/** How far HTML is searched for its own charset, as in browsers. */
const PRESCAN_BYTES = 1024;

/** The charset that a type claims. Without a label it is US-ASCII (RFC 2046 §4.1.2). */
export function claimedCharset(type: ContentType): string | undefined {
  return charsetName(type.parameters.get("charset") ?? "us-ascii");
}

/**
 * Reads content by its label, unless its bytes show the label to be wrong. `fallback`, the caller's
 * `charset`, reads what is then left in doubt, in place of windows-1252.
 */
export function readText(type: ContentType, fallback: Decode | undefined): Decode {
  return (bytes) => {
    const claimed = claimedCharset(type) ?? "us-ascii";
    if (claimed === "us-ascii" && fallback && !type.parameters.has("charset")) {
      const isOther = markedUtf16(bytes) || (bytes.some((byte) => byte > 0x7f) && isUtf8(bytes));
      if (!isOther) return fallback(bytes);
    }

    // Nearly all text is of one of these kinds, which need no survey.
    const isUnicode = claimed === "utf-8" || claimed === "us-ascii";
    const text = (isUnicode ? decodeUtf8 : decoderOf(claimed))(bytes);
    if (!text.includes("\ufffd")) {
      if (claimed === "utf-8" || (isUnicode && !text.includes("\x1b$"))) return text;
      const isLegacy = !isUnicode && !claimed.startsWith("utf-") && !markedUtf16(bytes);
      if (isLegacy && (!/[^\0-\x1a\x1c-\x7f]/.test(text) || !isUtf8(bytes))) return text;
    }

    const survey = new CharsetSurvey(claimed);
    survey.push(bytes);
    const found = survey.end();
    if (found !== undefined) return found === claimed ? text : decoderOf(found)(bytes);
    // Where some characters did come out, the label is right and the text is only damaged.
    if (!isUnicode || (claimed === "utf-8" && isMostlyReadable(text))) return text;
    return decodeUnlabelled(bytes, ownCharset(type, bytes) ?? fallback);
  };
}

function isMostlyReadable(text: string): boolean {
  let balance = 0;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code > 0x7f) balance += code === 0xfffd ? -1 : 1;
  }
  return balance >= 0;
}

/** The charset in HTML's `<meta>`, which cannot be UTF-16 if it can be read as ASCII. */
function ownCharset(type: ContentType, bytes: Uint8Array): Decode | undefined {
  if (type.mediaType !== "text/html") return undefined;
  const start = toByteString(bytes, 0, Math.min(bytes.length, PRESCAN_BYTES));
  const label = /<meta\s[^<>]*?charset\s*=\s*["']?(?!utf)([\w.:-]+)/i.exec(start)?.[1];
  return label === undefined ? undefined : mailCharsets(label);
}

import { COLON, CR, isBlank, LF } from "../../core/bytes.js";
import { toByteString } from "../../core/text.js";

export type LineKind = "blank" | "field" | "continuation" | "stray" | "more";

/** RFC 5322 §2.1.1. */
const MAX_LINE = 998;
/** How far we look ahead to make sense of a damaged header block. */
const LOOKAHEAD = 2048;

const WELL_KNOWN =
  "(?:content-[\\w-]+|x-[\\w-]+|mime-version|message-id|return-path|delivered-to|received|" +
  "dkim-signature|references|in-reply-to|reply-to|subject|sender|date|from|to|cc)[ \\t]*:";
const KNOWN_FIELD = /* @__PURE__ */ new RegExp(`^${WELL_KNOWN}`, "i");
const KNOWN_FIELD_SOON = /* @__PURE__ */ new RegExp(
  `^(?:(?!--|\\r?\\n)[^\\n]*\\n){1,8}${WELL_KNOWN}`,
  "i",
);
const MBOX_LINE = /^From (?![ \t]*:)[^\n]*\n(?=[!-9;-~]+:)/;

/** What the line at `at` of a header block is. Obsolete blanks before the colon are allowed. */
export function classifyLine(bytes: Uint8Array, at: number, final: boolean): LineKind {
  const undecided = final ? "stray" : "more";
  if (at === bytes.length) return undecided;
  if (bytes[at] === LF) return "blank";
  if (bytes[at] === CR) {
    return at + 1 === bytes.length ? undecided : bytes[at + 1] === LF ? "blank" : "stray";
  }
  if (isBlank(bytes[at])) return "continuation";
  const limit = Math.min(bytes.length, at + MAX_LINE);
  let end = at;
  while (end < limit && bytes[end]! > 0x20 && bytes[end]! < 0x7f && bytes[end] !== COLON) end++;
  if (end === at) return "stray";
  while (end < limit && isBlank(bytes[end])) end++;
  if (end === at + MAX_LINE) return "stray";
  return end === bytes.length ? undecided : bytes[end] === COLON ? "field" : "stray";
}

function lookAhead(bytes: Uint8Array, at: number, final: boolean): string | undefined {
  if (!final && bytes.length - at < LOOKAHEAD) return undefined;
  return toByteString(bytes, at, Math.min(bytes.length, at + LOOKAHEAD));
}

/**
 * Whether a stray line is damage within the block, such as a fold without its blank, rather than the
 * start of content that lacks its blank line: a well-known field follows soon. `undefined` asks for
 * more input.
 */
export function headersGoOn(bytes: Uint8Array, at: number, final: boolean): boolean | undefined {
  const text = lookAhead(bytes, at, final);
  if (text === undefined) return undefined;
  return KNOWN_FIELD_SOON.test(text);
}

/**
 * The length of what a saved message may have before its first header: blank lines and an mbox
 * "From " line. `undefined` asks for more input.
 */
export function messagePrefix(bytes: Uint8Array, at: number, final: boolean): number | undefined {
  const start = toByteString(bytes, at, Math.min(bytes.length, at + 5));
  if (!"From ".startsWith(start) && !/^[ \t\r\n]/.test(start)) return 0;
  const text = lookAhead(bytes, at, final);
  if (text === undefined) return undefined;
  const blank = /^(?:[ \t]*\r?\n)*/.exec(text)![0].length;
  const rest = text.slice(blank);
  const mbox = MBOX_LINE.exec(rest);
  if (mbox) return blank + mbox[0].length;
  return KNOWN_FIELD.test(rest) ? blank : 0;
}

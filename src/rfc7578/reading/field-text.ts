import {
  type Decode,
  decodeUtf8,
  quote,
  type Report,
  toByteString,
  Utf8Check,
} from "../../core/internal.js";
import type { Watcher } from "../../engine/internal.js";
import type { EntryHead } from "../entry-head.js";
import { FORM } from "./rules.js";

const MAX_LABEL = 64;

/** Reports a field that is read as UTF-8, but is not. */
export function watchText({ name, decodeText }: EntryHead, report: Report): Watcher | undefined {
  if (decodeText !== decodeUtf8) return undefined;
  const check = new Utf8Check();
  return {
    push: (bytes, start, stop) => check.push(bytes, start, stop),
    end() {
      if (check.valid) return;
      const message =
        `The field ${quote(name)} is not UTF-8, so its value has U+FFFD in places. Send text ` +
        "as UTF-8 or name its charset, and send other bytes as a file.";
      report("invalid-text", message);
    },
  };
}

/** A `_charset_` field names the charset of the text after it (RFC 7578 §4.6), read or not. */
export function watchCharset(
  use: (decode: Decode) => void,
  report: Report,
  next: Watcher | undefined,
): Watcher {
  let label = "";
  return {
    push(bytes, start, stop) {
      label += toByteString(bytes, start, Math.min(stop, start + MAX_LABEL - label.length));
      next?.push(bytes, start, stop);
    },
    end() {
      const decode = FORM.charsets(label);
      if (decode) use(decode);
      else if (label !== "") report("unknown-charset", `The _charset_ ${quote(label)} is unknown.`);
      next?.end();
    },
  };
}

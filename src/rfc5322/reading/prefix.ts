import { type Report, toByteString } from "../../core/internal.js";
import type { Window } from "../../engine/internal.js";
import { lookAhead, WELL_KNOWN } from "../../rfc2046/internal.js";

const KNOWN_FIELD = /* @__PURE__ */ new RegExp("^" + WELL_KNOWN, "i");
const MBOX_LINE = /^From (?![ \t]*:)[^\n]*\n(?=[!-9;-~]+:)/;

/** The length of what a saved message may have before its first header: blank lines and an mbox line. */
export function messagePrefix(input: Window, report: Report): number | undefined {
  const { bytes, position } = input;
  const start = toByteString(bytes, position, Math.min(bytes.length, position + 5));
  if (!"From ".startsWith(start) && !/^[ \t\r\n]/.test(start)) return 0;
  const text = lookAhead(input, position);
  if (text === undefined) return undefined;
  const blank = /^(?:[ \t]*\r?\n)*/.exec(text)![0].length;
  const rest = text.slice(blank);
  const mbox = MBOX_LINE.exec(rest);
  const length = mbox ? blank + mbox[0].length : KNOWN_FIELD.test(rest) ? blank : 0;
  if (length > 0)
    report("message-prefix", 'Blank lines or an mbox "From " line precede the headers.');
  return length;
}

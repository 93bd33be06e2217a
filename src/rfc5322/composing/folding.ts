import { misuse, quote } from "../../core/error.js";
import { utf8ByteString } from "../../core/text.js";
import type { HeaderField } from "../../rfc2045/header-field.js";

/** What a line should and must stay within (RFC 5322 §2.1.1). */
export const LINE = 78;
export const MAX_LINE = 998;
/** For a line with an encoded word (RFC 2047 §2). */
export const ENCODED_LINE = 76;

/** Cuts text at the first blank of each run, if that is a space, so that no line is only blanks. */
export function toWords(text: string): string[] {
  return text.split(/(?<![ \t]) /);
}

/**
 * Joins words, which hold no line break, with a space or a fold. The first stays behind the name
 * unless `foldsFirst`, since some readers would take that fold for a part of the value.
 */
export function foldField(name: string, words: readonly string[], foldsFirst = false): HeaderField {
  const width = words.some((word) => word.includes("=?")) ? ENCODED_LINE : LINE;
  let line = `${name}:`;
  let column = line.length;
  words.forEach((text, index) => {
    const word = utf8ByteString(text);
    if (word === "") return;
    const end = column + 1 + word.length;
    if (end > width && (index > 0 || end > MAX_LINE || (foldsFirst && word.length < LINE))) {
      line += "\r\n";
      column = 0;
    }
    line += ` ${word}`;
    column += 1 + word.length;
    if (column > MAX_LINE) {
      throw misuse(
        `${quote(text)} in the ${name} header cannot be folded, and is too long for a line of ` +
          `${MAX_LINE} characters. Shorten it.`,
        "invalid-header",
      );
    }
  });
  return { name, key: name.toLowerCase(), line: `${line}\r\n` };
}

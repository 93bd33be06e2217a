/**
 * What the `lenient` option looks for. Each test reads only a bounded way ahead, and gives `undefined`
 * or `more` until it can tell, so that it does not matter where chunks are cut.
 */
import { DASH, toByteString } from "../../core/internal.js";
import { delimiterBytes } from "../boundary.js";
import { type Level, matchBoundary, openLevel, type Verdict } from "./delimiter.js";
import type { Window } from "./window.js";

const HEAD_BYTES = 1024;

/** What `whole` finds in the next `size` bytes. While `begun` matches all there is, it may yet be found. */
function peek(
  { bytes, final }: Window,
  at: number,
  size: number,
  whole: RegExp,
  begun: RegExp,
): RegExpExecArray | null | undefined {
  const text = toByteString(bytes, at, Math.min(bytes.length, at + size));
  return whole.exec(text) ?? (!final && text.length < size && begun.test(text) ? undefined : null);
}

/** Whether only white space is left of the input. */
export function onlySpaceFollows({ bytes, final }: Window, at: number): boolean | undefined {
  if (bytes.length - at > 64 || /[^ \t\r\n]/.test(toByteString(bytes, at))) return false;
  return final || undefined;
}

export function headerFollows(input: Window, at: number): boolean | undefined {
  const header = peek(input, at, 8, /^content-/i, /^[a-z]*$/i);
  return header === undefined ? header : header !== null;
}

/** The header block of a part, behind any blank lines. That of a multipart belongs to a saved body. */
const HEAD =
  /^([\r\n]*)(?=(?:\w[^\n]*\n)*?content-)(?:(?![^\n]*multipart\/)\w[\w-]*:[^\n]*\n)+\r?\n/i;

/** Whether a preamble or an epilogue, which lacks its last line end, starts as a part does. */
export function startsLikePart(text: string): boolean {
  return HEAD.test(`${text.slice(0, HEAD_BYTES)}\n`);
}

/** How many bytes of blank lines precede a part's header block at the window's position; else -1. */
export function findHead(input: Window, mark?: RegExp): number | undefined {
  const begun = /^[\r\n]*(?:\w[\w-]*:[^\n]*\n)*(?:\w[\w-]*(?::[^\n]*)?|\r)?$/;
  const head = peek(input, input.position, HEAD_BYTES, HEAD, begun);
  return head === null || (head && mark?.test(head[0]) === false) ? -1 : head?.[1]!.length;
}

/** A delimiter whose line goes on at `at`: with the first header, or if it closes, with another one. */
export function crowdedLine(input: Window, at: number, level: Level): Verdict {
  if (input.bytes[at] === DASH && input.bytes[at + 1] === DASH) {
    const next = matchBoundary(input, at + 2, 0, level);
    if (next !== "near") return next === "no" ? "near" : next;
    const flaw = "Another delimiter follows the close delimiter on its line.";
    return { level, closing: true, eol: 0, end: at + 2, flaw };
  }
  const blanks = peek(input, at, 32, /^[ \t]*(?=content-)/i, /^[ \t]*[a-z]{0,7}$/i);
  if (!blanks) return blanks === null ? "near" : "more";
  const flaw = "A header stands on its delimiter's line.";
  return { level, closing: false, eol: 0, end: at + blanks[0].length, flaw };
}

/** The multipart that `level` is if its boundary parameter has the two dashes in it already. */
export function withoutDashes(level: Level): Level | undefined {
  if (!/^--./.test(level.boundary)) return undefined;
  const boundary = level.boundary.slice(2);
  const { outer, depth } = level;
  return { ...openLevel(boundary, delimiterBytes(boundary), level), outer, depth };
}

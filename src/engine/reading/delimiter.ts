import { CR, DASH, isBlank, LF, limitExceeded } from "../../core/internal.js";
import { MAX_NEEDLE } from "../probe.js";
import type { Window } from "./window.js";

/** One open multipart. */
export interface Level {
  readonly boundary: string;
  /** LF, two dashes and the boundary. */
  readonly delimiter: Uint8Array;
  /** What this delimiter and all those around it begin with. */
  readonly needle: Uint8Array;
  readonly outer: Level | undefined;
  /** 1 for the outermost. */
  readonly depth: number;
  /** Whether a part has begun in it. */
  used: boolean;
}

export function openLevel(boundary: string, delimiter: Uint8Array, outer?: Level): Level {
  let common = Math.min(delimiter.length, MAX_NEEDLE);
  if (outer) {
    const { needle } = outer;
    for (common = 0; common < needle.length && needle[common] === delimiter[common];) common++;
  }
  const needle = common === delimiter.length ? delimiter : delimiter.slice(0, common);
  return { boundary, delimiter, needle, outer, depth: (outer?.depth ?? 0) + 1, used: false };
}

/** A delimiter's line. */
export interface Delimiter {
  readonly level: Level;
  readonly closing: boolean;
  /** The length of its line end: 2 for CRLF, 1 for LF, 0 for none. */
  readonly eol: number;
  /** Where it ends in the window. */
  readonly end: number;
  /** What is wrong with it, if it counts all the same. */
  readonly flaw?: string;
}

/** A `near` line starts like a delimiter but is content. `more` asks for more input. */
export type Verdict = Delimiter | "no" | "near" | "more";

/**
 * Whether the line at `line` is a delimiter of `level`: `"--" boundary ["--"] *blank line-end`. Its
 * first `known` bytes are known to match.
 */
export function matchDelimiter(
  input: Window,
  line: number,
  known: number,
  level: Level,
  maxPadding: number,
): Verdict {
  const start = matchBoundary(input, line, known, level);
  if (start !== "near") return start;
  const { bytes, final } = input;
  const size = bytes.length;
  let at = line + level.delimiter.length - 1;
  if (!final && (at === size || (at + 1 === size && bytes[at] === DASH))) return "more";
  const closing = at + 1 < size && bytes[at] === DASH && bytes[at + 1] === DASH;
  if (closing) at += 2;
  if (at < size && isBlank(bytes[at])) {
    const padding = at;
    at = input.skipBlanks(at);
    if (at - padding > maxPadding) {
      const what = "The padding of a delimiter is longer";
      throw limitExceeded("headerBytes", maxPadding, what, input.base + padding);
    }
  }
  const hasCr = at < size && bytes[at] === CR;
  if (hasCr) at++;
  if (at === size) return final ? { level, closing, eol: 0, end: at } : "more";
  return bytes[at] === LF ? { level, closing, eol: hasCr ? 2 : 1, end: at + 1 } : "near";
}

/** `near` if the line starts with the two dashes and the boundary, whatever follows. */
export function matchBoundary(
  { bytes, final }: Window,
  line: number,
  known: number,
  { delimiter }: Level,
): "no" | "near" | "more" {
  const available = Math.min(delimiter.length - 1, bytes.length - line);
  for (let i = known; i < available; i++) if (bytes[line + i] !== delimiter[i + 1]) return "no";
  return available === delimiter.length - 1 ? "near" : final ? "no" : "more";
}

import { CR, DASH, isBlank, LF } from "../../core/bytes.js";
import { limitExceeded } from "../../core/limits.js";
import { MAX_NEEDLE } from "../../engine/probe.js";
import type { Window } from "../../engine/reading/window.js";

/** One open multipart. */
export interface Level {
  readonly boundary: string;
  /** LF, two dashes and the boundary. */
  readonly delimiter: Uint8Array;
  /** What this delimiter and all those around it begin with. */
  readonly needle: Uint8Array;
  /** Whether a part has begun in it. */
  used: boolean;
}

/** A form keeps to the line end of its first delimiter, so that binary content cannot be misread. */
export type LineEnds = "any" | "undecided" | "crlf" | "lf";

/** A `near` line starts like a delimiter but is content. `more` asks for more input. */
export type Verdict = "yes" | "no" | "near" | "more";

/** The open multiparts, and the judge of whether a line is a delimiter of one of them. */
export class Delimiters {
  readonly levels: Level[] = [];
  lineEnds: LineEnds = "any";

  /** After `yes`: whose delimiter it is, as an index into `levels`. */
  level = 0;
  /** After `yes`: whether it is the close delimiter. */
  closing = false;
  /** After `yes`: where its line ends, with the line end. */
  end = 0;
  /** After `yes`: whether that line end is a bare LF. */
  bareLf = false;

  readonly #window: Window;
  readonly #maxPadding: number;
  /** The last run of padding, by input offsets, so that it is not read again with each chunk. */
  #paddingFrom = -1;
  #paddingTo = -1;

  constructor(window: Window, maxPadding: number) {
    this.#window = window;
    this.#maxPadding = maxPadding;
  }

  get innermost(): Level | undefined {
    return this.levels.length === 0 ? undefined : this.levels[this.levels.length - 1];
  }

  open(boundary: string, delimiter: Uint8Array): void {
    const outer = this.innermost?.needle;
    let common = Math.min(delimiter.length, MAX_NEEDLE);
    if (outer)
      for (common = 0; common < outer.length && outer[common] === delimiter[common];) common++;
    const needle = common === delimiter.length ? delimiter : delimiter.slice(0, common);
    this.levels.push({ boundary, delimiter, needle, used: false });
  }

  /**
   * Judges the line at `line`, of which the first `known` bytes are known to be the needle's. Inner
   * multiparts go first: that reads mail right in which one reuses the boundary around it.
   */
  judge(line: number, known: number, afterBareLf: boolean): Verdict {
    let verdict: Verdict = "no";
    for (let level = this.levels.length - 1; level >= 0; level--) {
      const start = this.judgeStart(line, known, level);
      if (start === "more") return start;
      if (start === "no") continue;
      if (afterBareLf && this.lineEnds === "crlf") return "near";
      verdict = this.#judgeRest(line + this.levels[level]!.delimiter.length - 1);
      this.level = level;
      if (verdict !== "near") break;
    }
    return verdict;
  }

  /** Whether the line starts with the two dashes and the boundary of `level`. */
  judgeStart(line: number, known: number, level: number): Verdict {
    const { bytes, final } = this.#window;
    const { delimiter } = this.levels[level]!;
    const available = Math.min(delimiter.length - 1, bytes.length - line);
    for (let i = known; i < available; i++) if (bytes[line + i] !== delimiter[i + 1]) return "no";
    return available === delimiter.length - 1 ? "yes" : final ? "no" : "more";
  }

  /** After the boundary: `["--"] *blank (line-end / end-of-input)` */
  #judgeRest(at: number): Verdict {
    const { bytes, final } = this.#window;
    if (at + 1 >= bytes.length && !final && (at === bytes.length || bytes[at] === DASH))
      return "more";
    this.closing = at + 1 < bytes.length && bytes[at] === DASH && bytes[at + 1] === DASH;
    if (this.closing) at += 2;
    if (at < bytes.length && isBlank(bytes[at])) at = this.#skipPadding(at);

    const hasCr = at < bytes.length && bytes[at] === CR;
    if (hasCr) at++;
    const atEnd = at === bytes.length;
    if (atEnd ? !final : bytes[at] !== LF) return atEnd ? "more" : "near";
    this.bareLf = !atEnd && !hasCr;
    this.end = atEnd ? at : at + 1;
    // An editor may well end a saved form with LF, and no part can hide behind that.
    return this.bareLf && this.lineEnds === "crlf" && !this.closing ? "near" : "yes";
  }

  #skipPadding(start: number): number {
    const { bytes, base } = this.#window;
    let at = base + start === this.#paddingFrom ? this.#paddingTo - base : start;
    while (at < bytes.length && isBlank(bytes[at])) at++;
    this.#paddingFrom = base + start;
    this.#paddingTo = base + at;
    if (at - start <= this.#maxPadding) return at;
    const what = "The padding of a delimiter is longer";
    throw limitExceeded("headerBytes", this.#maxPadding, what, base + start);
  }
}

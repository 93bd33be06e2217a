import { DASH, EMPTY } from "../../core/internal.js";
import { search } from "../search.js";
import type { ParseContext } from "./context.js";
import { type Delimiter, matchBoundary } from "./delimiter.js";
import type { Nesting } from "./nesting.js";
import { headerFollows, onlySpaceFollows } from "./repairs.js";
import type { Window } from "./window.js";

/** How far a delimiter that starts a line is looked for, and so the most that is held back. */
const LOOKAHEAD = 1_048_576;

/**
 * Finds where a part ends although no line end marks the place: at its Content-Length, or at a
 * delimiter within a line. The `lenient` option takes such a one, and a live feed fails at it.
 */
export class UnmarkedEnd {
  /** The offset at which the part's Content-Length says that it ends, until that proves wrong; else -1. */
  due = -1;
  /** The offset of what was found. No end lies before it. */
  offset = 0;
  readonly #input: Window;
  readonly #nesting: Nesting;
  readonly #context: ParseContext;
  /** The last search: `#needle` starts nowhere from `#searchedFrom` up to `#searchedTo`. */
  #needle = EMPTY;
  #searchedFrom = 0;
  #searchedTo = 0;
  /** Whether this sender has been seen to leave out the line end. */
  #isHabit = false;
  readonly #looksWithinLines: boolean;

  constructor(input: Window, nesting: Nesting, context: ParseContext, looksWithinLines: boolean) {
    this.#looksWithinLines = looksWithinLines;
    this.#input = input;
    this.#nesting = nesting;
    this.#context = context;
  }

  /** Whether the part ends at its Content-Length without a look at what follows. */
  get isBinding(): boolean {
    return this.due >= 0 && this.#context.isLenient && this.#context.rules.eager === true;
  }

  /** {@link search}, but parts that end before what it finds do not each search the same bytes again. */
  search(from: number, needle: Uint8Array): number {
    const { bytes, base, words } = this.#input;
    const isKnown = needle === this.#needle && base + from >= this.#searchedFrom;
    const start = isKnown ? Math.max(from, this.#searchedTo - base) : from;
    const found = search(bytes, start, needle, words);
    this.#needle = needle;
    this.#searchedFrom = base + from;
    this.#searchedTo = base + (found < 0 ? bytes.length : found);
    return found;
  }

  /** Looks before `line`, which may be a delimiter, and whose line end starts at `end`. */
  find(end: number, line: number): Delimiter | "length" | "more" | undefined {
    const { bytes, base } = this.#input;
    const { isLenient } = this.#context;
    if (this.due >= 0) {
      const at = this.due - base;
      // A length that takes in the line end before a delimiter is believed only by a lenient reader.
      const reach = this.isBinding || (isLenient && line > end) ? line : line - 1;
      if (at > Math.min(reach, bytes.length)) return undefined;
      this.offset = this.due;
      const verdict = this.isBinding ? "length" : this.#nesting.judge(at);
      if (verdict !== "no" && verdict !== "near") return verdict;
      this.due = -1;
    }
    return this.#looksWithinLines ? this.#findWithinLine(end) : undefined;
  }

  #findWithinLine(end: number): Delimiter | "more" | undefined {
    const { bytes, base, position } = this.#input;
    const level = this.#nesting.level!;
    let at = Math.max(position, this.offset - base);
    for (; at < end; at = Math.max(at + 1, this.offset - base)) {
      if (bytes[at] !== DASH || matchBoundary(this.#input, at, 0, level) === "no") continue;
      this.offset = base + at;
      const verdict = this.#nesting.judge(at);
      const counts = typeof verdict === "object" && this.#counts(at, verdict);
      if (verdict === "more" || counts === undefined) return "more";
      if (!counts) continue;
      this.#isHabit = true;
      return verdict;
    }
    this.offset = base + at;
    return undefined;
  }

  /**
   * The boundary within a line is legal content. So it counts only before a part's header or the end of
   * the input, and only if no delimiter that starts a line follows to show that the sender knows better.
   */
  #counts(at: number, { closing, end, level }: Delimiter): boolean | undefined {
    const input = this.#input;
    const { rules, isLenient } = this.#context;
    if (!isLenient) return !closing && headerFollows(input, end);
    if (closing && this.#isHabit) return true;
    const isLast = onlySpaceFollows(input, end);
    if (isLast !== false || closing) return isLast;
    const isHeaded = headerFollows(input, end);
    if (!isHeaded || this.#isHabit || rules.eager) return isHeaded;

    const { bytes, base, final } = input;
    const found = this.search(at, level.needle);
    const next = found < 0 ? bytes.length : found;
    if (next > at + LOOKAHEAD) return true;
    if (next + level.needle.length > bytes.length) return final || undefined;
    this.offset = base + next;
    return false;
  }
}

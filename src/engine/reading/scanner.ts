import { CR, DASH, EMPTY, hasByteOrderMark, LF } from "../../core/bytes.js";
import { limitExceeded } from "../../core/limits.js";
import { search } from "../search.js";
import type { ParseContext } from "./context.js";
import {
  type Delimiter,
  type Level,
  matchBoundary,
  matchDelimiter,
  openLevel,
  type Verdict,
} from "./delimiter.js";
import * as faults from "./faults.js";
import { classifyLine } from "./header-line.js";
import { Window } from "./window.js";

/**
 * - `more`: push a chunk, or `null` for the end of the input.
 * - `head`: a header block with its blank line. To go into it as a multipart, call `enter` now.
 * - `flat`: the multipart just entered has no parts after all. Its body follows as content.
 * - `content`, any number of times, then `content-end`.
 * - `delimiter`: a delimiter's line, from its dashes to its line end.
 * - `end`, from then on.
 */
export type Token = "more" | "head" | "flat" | "content" | "content-end" | "delimiter" | "end";

type State =
  | "start"
  | "prefix"
  | "head"
  | "content"
  | "content-end"
  | "preamble"
  | "epilogue"
  | "delimiter"
  | "rest-of-delimiter"
  | "end";

/** A body may be held to the line end of its first delimiter, so that binary content cannot be misread. */
export type LineEnds = "any" | "undecided" | "crlf" | "lf";

/**
 * The one boundary scanner: bytes in, tokens out, no I/O. Where the chunks are cut decides only how
 * content is divided among `content` tokens.
 */
export class Scanner {
  readonly input = new Window();
  /** The current token is `input.bytes[start..input.position)`, until the next call. */
  start = 0;
  /** The innermost open multipart. */
  level: Level | undefined = undefined;
  /** The delimiter that is up next, or was last. */
  delimiter: Delimiter | undefined = undefined;
  lineEnds: LineEnds;

  readonly #context: ParseContext;
  #state: State = "start";
  /** What follows `content-end`. */
  #afterContent: State = "delimiter";
  /** The multipart that is the whole input, unless that starts with headers. */
  #body: Level | undefined;
  /** How far beyond the window's position this state has looked already. */
  #seen = 0;
  /** Whether the place so far seen starts a line, whose line end belongs to something else. */
  #atLineStart = true;
  /** The length of the line end before the delimiter that is up next. */
  #lead = 0;
  /** Each is reported once: a near miss for each part, and LF for the whole input. */
  #nearMissReported = false;
  #bareLfReported = false;
  /** The multipart whose epilogue it is. */
  #closed: Level | undefined;
  #received = 0;

  constructor(context: ParseContext, lineEnds: "any" | "undecided") {
    this.#context = context;
    this.lineEnds = lineEnds;
  }

  /** The offset of the current token in the input. */
  get offset(): number {
    return this.input.base + this.start;
  }

  /** The offset of what follows it. */
  get endOffset(): number {
    return this.input.base + this.input.position;
  }

  /** After `content`: whether `content-end` is next. */
  get isLastContent(): boolean {
    return this.#state === "content-end";
  }

  /** Call this only after `more`. */
  push(chunk: Uint8Array | null): void {
    if (chunk === null) {
      this.input.final = true;
      return;
    }
    const room = this.#context.limits.totalBytes - this.#received;
    this.#received += chunk.length;
    // What is within the limit is still scanned, so an earlier fault wins wherever chunks are cut.
    this.input.push(chunk.length > room ? chunk.subarray(0, room) : chunk);
  }

  /** Reads what follows as a multipart: the whole input at first, else the part just begun. */
  enter(boundary: string, delimiter: Uint8Array): void {
    const { limits, outerDepth } = this.#context;
    const level = openLevel(boundary, delimiter, this.level);
    if (outerDepth + level.depth - 1 >= limits.depth)
      throw limitExceeded("depth", limits.depth, "Multiparts are nested deeper", this.offset);
    this.level = level;
    if (this.#state === "start") this.#body = level;
    else this.#state = "preamble";
  }

  /** Ends the header block at `end`. After `delimiter`, a reader that knows the block may do so itself. */
  takeHead(end: number): Token {
    this.#checkHeadSize(end);
    if (this.level) {
      this.level.used = true;
      this.#countPart();
    }
    this.#state = "content";
    this.#atLineStart = true;
    this.#nearMissReported = !this.#context.isObserved;
    return this.#emit("head", end);
  }

  reportBareLineFeed(offset: number): void {
    if (this.#bareLfReported) return;
    this.#bareLfReported = true;
    this.#context.log.add("bare-line-feed", "Lines end in LF instead of CRLF.", offset);
  }

  next(): Token {
    let token = this.#step();
    while (token === undefined || (token === "more" && this.input.extend())) token = this.#step();
    if (token !== "more") return token;
    const { totalBytes } = this.#context.limits;
    if (this.#received <= totalBytes) return token;
    throw limitExceeded("totalBytes", totalBytes, "The body is larger", totalBytes);
  }

  /** Gives `undefined` where it only changed state. */
  #step(): Token | undefined {
    switch (this.#state) {
      case "content":
      case "preamble":
      case "epilogue":
        return this.input.position < this.input.bytes.length || this.input.final
          ? this.#scanText()
          : "more";
      case "content-end":
        this.#state = this.#afterContent;
        return "content-end";
      case "delimiter":
        return this.#takeDelimiter();
      case "head":
        return this.#scanHead();
      case "rest-of-delimiter":
        return this.#finishEagerDelimiter();
      case "start":
        return this.#skipByteOrderMark();
      case "prefix":
        return this.#skipPrefix();
      case "end":
        return "end";
    }
  }

  /** Makes a token of everything up to `stop`. */
  #emit(token: Token, stop: number): Token {
    this.start = this.input.position;
    this.input.position = stop;
    this.#seen = 0;
    return token;
  }

  #skipByteOrderMark(): Token | undefined {
    const { bytes, position, final } = this.input;
    const available = bytes.length - position;
    if (!final && (available === 0 || (available < 3 && bytes[position] === 0xef))) return "more";
    if (hasByteOrderMark(bytes, position)) {
      this.#context.log.add("byte-order-mark", "The input starts with a byte-order mark.", 0);
      this.input.position += 3;
    }
    this.#state = this.level ? "preamble" : "prefix";
    return undefined;
  }

  #skipPrefix(): Token | undefined {
    const { rules, log } = this.#context;
    const length = rules.prefix ? rules.prefix(this.input, log.at(this.endOffset)) : 0;
    if (length === undefined) return "more";
    this.input.position += length;
    this.#state = "head";
    return undefined;
  }

  #scanHead(): Token | undefined {
    const context = this.#context;
    const { bytes, position, base, final } = this.input;
    for (let at = position + this.#seen; ; this.#seen = at - position) {
      if (this.#atLineStart) {
        const isFirst = at === position;
        const verdict = bytes[at] === DASH ? this.#judge(at, 0, false) : "no";
        if (verdict === "more") return "more";
        if (typeof verdict === "object") {
          faults.delimiterInHead(context, bytes.subarray(position, at), base + at);
          if (!isFirst) return this.takeHead(at);
          // It makes no part, but a run of them must come to an end too.
          this.#countPart();
          this.delimiter = verdict;
          this.#lead = 0;
          return this.#takeDelimiter();
        }
        if (final && bytes.indexOf(LF, at) < 0)
          faults.endInside(context, this.level, base + bytes.length);
        const isBegun = !isFirst || !this.level;
        if (final && at === bytes.length) return isBegun ? this.takeHead(at) : this.#finish();

        const kind = classifyLine(this.input, at);
        if (kind === "more") return "more";
        if (kind === "blank") return this.takeHead(bytes[at] === CR ? at + 2 : at + 1);
        if (kind === "stray" || (kind === "continuation" && isFirst)) {
          const { headersGoOn } = context.rules;
          const isInside = isBegun && headersGoOn ? headersGoOn(this.input, at) : false;
          if (isInside === undefined) return "more";
          faults.strayLine(context, bytes.subarray(position, at), isInside, base + at);
          if (!isInside) return this.takeHead(at);
        }
      }
      const lineFeed = bytes.indexOf(LF, at);
      at = lineFeed < 0 ? bytes.length : lineFeed + 1;
      this.#atLineStart = lineFeed >= 0 || final;
      this.#checkHeadSize(at);
      if (!this.#atLineStart) {
        this.#seen = at - position;
        return "more";
      }
    }
  }

  #checkHeadSize(end: number): void {
    const { headerBytes } = this.#context.limits;
    if (end - this.input.position <= headerBytes) return;
    throw limitExceeded("headerBytes", headerBytes, "A header block is larger", this.endOffset);
  }

  #countPart(): void {
    const { budget, limits } = this.#context;
    if (++budget.parts <= limits.parts) return;
    throw limitExceeded("parts", limits.parts, "There are more parts", this.endOffset);
  }

  /** Looks for the next delimiter. Content is passed on as it is cleared; other text is kept whole. */
  #scanText(): Token | undefined {
    const { bytes, position, final } = this.input;
    const { level } = this;
    if (!level) return final ? this.#endText() : (this.#clear(bytes.length) ?? "more");
    const isEager = this.#context.rules.eager === true && this.#state === "content";
    for (let from = position + this.#seen; ;) {
      let line = position;
      let end = position;
      let known = 0;
      let afterBareLf = false;
      if (!this.#atLineStart) {
        const lineFeed = search(bytes, from, level.needle);
        if (lineFeed < 0) {
          if (final) return this.#endText();
          return this.#clear(bytes.length - Number(bytes[bytes.length - 1] === CR)) ?? "more";
        }
        afterBareLf = lineFeed === position || bytes[lineFeed - 1] !== CR;
        line = lineFeed + 1;
        end = afterBareLf || this.lineEnds === "lf" ? lineFeed : lineFeed - 1;
        known = level.needle.length - 1;
      }
      const isBarred = afterBareLf && this.lineEnds === "crlf";
      let verdict: Verdict = "no";
      if (isEager && !isBarred) {
        verdict = matchBoundary(this.input, line, known, level);
        if (verdict === "near") return this.#endContent(end, line, "rest-of-delimiter");
      } else if (!isBarred || !this.#nearMissReported) {
        verdict = this.#judge(line, known, isBarred);
      }

      if (typeof verdict === "object") {
        this.delimiter = verdict;
        if (this.#state === "content") return this.#endContent(end, line, "delimiter");
        this.#lead = line - end;
        return this.#endFiller(end, verdict);
      }
      if (verdict === "more") return this.#clear(end) ?? "more";
      if (verdict === "near" && !this.#nearMissReported && !(final && this.#context.needsClose)) {
        // What comes before the line goes first, as it would if the chunk had ended there.
        const token = this.#clear(end);
        if (token) return token;
        this.#nearMissReported = true;
        faults.nearMiss(this.#context, this.input.base + line);
      }
      this.#atLineStart = false;
      from = line;
    }
  }

  /**
   * Judges a line for all open multiparts. Inner ones go first: that reads right where one reuses the
   * boundary around it. `isBarred` if the line end before it rules out a delimiter.
   */
  #judge(line: number, known: number, isBarred: boolean): Verdict {
    let verdict: Verdict = "no";
    for (let level = this.level; level; level = level.outer) {
      const match = isBarred
        ? matchBoundary(this.input, line, known, level)
        : matchDelimiter(this.input, line, known, level, this.#context.limits.headerBytes);
      if (typeof match === "object") {
        // An editor may well end a saved body with LF, and no part can hide behind that.
        if (match.eol !== 1 || this.lineEnds !== "crlf" || match.closing) return match;
      } else if (match === "no") continue;
      else if (match === "more" || isBarred) return match;
      verdict = "near";
    }
    return verdict;
  }

  /** Takes the text up to `end` as being no delimiter. */
  #clear(end: number): Token | undefined {
    const { bytes, position } = this.input;
    if (this.#state === "content") return end > position ? this.#emit("content", end) : undefined;
    this.#seen = end - position;
    if (this.#seen <= this.#context.limits.preambleBytes) return undefined;
    const level = this.#state === "preamble" ? this.level : undefined;
    throw faults.fillerTooLarge(this.#context, bytes.subarray(position), level, this.endOffset);
  }

  /** Ends content at `end`, before a delimiter at `line`. */
  #endContent(end: number, line: number, after: State): Token | undefined {
    const token = this.#clear(end);
    this.#lead = line - end;
    this.#state = "content-end";
    this.#afterContent = after;
    return token;
  }

  /** The input has ended without another delimiter. */
  #endText(): Token | undefined {
    const { length } = this.input.bytes;
    if (this.#state !== "content") return this.#endFiller(length, undefined);
    this.#closeAll();
    return this.#endContent(length, length, "end");
  }

  /** Ends a preamble or an epilogue at `end`, where a delimiter follows or else the input ends. */
  #endFiller(end: number, next: Delimiter | undefined): Token | undefined {
    this.#clear(end);
    const context = this.#context;
    const { input, endOffset } = this;
    const text = end > input.position ? input.bytes.subarray(input.position, end) : EMPTY;
    if (this.#state === "epilogue") {
      faults.judgeEpilogue(context, text, this.#closed!, endOffset);
    } else {
      const level = this.level!;
      if (!next && level.outer) faults.endInside(context, level, input.base + end);
      const found = next?.level !== level ? "none" : next.closing ? "close" : "part";
      if (!faults.judgePreamble(context, text, found, level, level === this.#body, endOffset)) {
        this.level = level.outer;
        this.#state = "content";
        this.#atLineStart = true;
        return this.#emit("flat", input.position);
      }
    }
    input.position = end;
    return next ? this.#takeDelimiter() : this.#finish();
  }

  #closeAll(): void {
    const size = this.input.base + this.input.bytes.length;
    faults.endInside(this.#context, this.level, size);
    faults.unclosed(this.#context, this.level, undefined, size);
  }

  #finish(): Token {
    this.#closeAll();
    return (this.#state = "end");
  }

  #finishEagerDelimiter(): Token {
    const { bytes, position, base, final } = this.input;
    const verdict = this.#judge(position + this.#lead, 0, false);
    if (verdict === "more") return "more";
    if (typeof verdict !== "object") {
      if (final) faults.endInside(this.#context, this.level, base + bytes.length);
      throw faults.eagerMistake(base + position + this.#lead);
    }
    this.delimiter = verdict;
    return this.#takeDelimiter();
  }

  #takeDelimiter(): Token {
    const { level, closing, eol, end } = this.delimiter!;
    this.input.position += this.#lead;
    if (eol === 1 || this.#lead === 1) this.reportBareLineFeed(this.endOffset);
    if (this.lineEnds === "undecided") this.lineEnds = eol === 1 ? "lf" : "crlf";
    // An outer delimiter closes what is open inside it (RFC 2046 §5.1.2).
    if (level !== this.level) faults.unclosed(this.#context, this.level, level, this.endOffset);
    this.level = closing ? level.outer : level;
    // A body with fixed line ends is of a kind that browsers send empty.
    if (closing && !level.used && (level.outer || this.lineEnds === "any"))
      this.#context.log.add("empty-multipart", "A multipart has no parts.", this.endOffset);
    if (closing) this.#closed = level;
    this.#state = closing ? "epilogue" : "head";
    this.#atLineStart = true;
    return this.#emit("delimiter", end);
  }
}

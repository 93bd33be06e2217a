import { CR, DASH, EMPTY, hasByteOrderMark, LF } from "../../core/bytes.js";
import { limitExceeded } from "../../core/limits.js";
import { search } from "../search.js";
import type { ParseContext } from "./context.js";
import {
  Delimiters,
  type Level,
  type LineEnds,
  type Verdict,
} from "../../rfc2046/reading/delimiter.js";
import { classifyLine, headersGoOn, messagePrefix } from "../../rfc2046/reading/header-lines.js";
import { Referee, type ScanMode } from "../../rfc2046/reading/referee.js";
import { Window } from "./window.js";

/**
 * - `more`: push a chunk, or end the input.
 * - `head`: a header block with its blank line. To go into it as a multipart, call `enter` now.
 * - `flat`: the multipart just entered has no parts after all. Its body follows as content.
 * - `content`, any number of times, then `content-end`.
 * - `delimiter`: a delimiter's line, from its dashes to its line end.
 * - `end`, from then on.
 */
export type Token = "more" | "head" | "flat" | "content" | "content-end" | "delimiter" | "end";

type State =
  | "byte-order-mark"
  | "prefix"
  | "head"
  | "content"
  | "content-end"
  | "preamble"
  | "epilogue"
  | "delimiter"
  | "rest-of-delimiter"
  | "end";

/**
 * The one boundary scanner: bytes in, tokens out, no I/O. Where the chunks are cut decides only how
 * content is divided among `content` tokens.
 */
export class Scanner {
  /** The current token is `bytes[start..stop)`, until the next call. */
  bytes = EMPTY;
  start = 0;
  stop = 0;
  /** Ends content as soon as the boundary is seen, before the rest of its line. */
  eager = false;
  /** Whether nobody will see the defects, so that near misses need no looking for. */
  unobserved = false;
  /** May recognise a whole header block at once, and give its end; else -1. */
  shortcut: { match(bytes: Uint8Array, start: number): number } | undefined;

  readonly referee: Referee;
  readonly #context: ParseContext;
  readonly #window = new Window();
  readonly #delimiters: Delimiters;
  #state: State = "byte-order-mark";
  /** What follows `content-end`. */
  #afterContent: State = "delimiter";
  /** How far beyond the window's position this state has looked already. */
  #seen = 0;
  /** Whether the place so far seen starts a line, whose line end belongs to something else. */
  #atLineStart = true;
  /** The length of the line end before the delimiter that is up next. */
  #lead = 0;
  #nearMissReported = false;
  #closed: Level | undefined;
  #received = 0;

  constructor(context: ParseContext, mode: ScanMode) {
    this.#context = context;
    this.#delimiters = new Delimiters(this.#window, context.limits.headerBytes);
    this.referee = new Referee(context, mode);
  }

  /** The offset of the current token in the input. */
  get offset(): number {
    return this.#window.base + this.start;
  }

  /** The number of open multiparts. */
  get depth(): number {
    return this.#delimiters.levels.length;
  }

  /** After `delimiter`: whether it closed a multipart, which then no longer counts in `depth`. */
  get closing(): boolean {
    return this.#delimiters.closing;
  }

  get lineEnds(): LineEnds {
    return this.#delimiters.lineEnds;
  }

  /** Whether the next token is certain to be `more`, as it is after most chunks of a large file. */
  get needsMore(): boolean {
    const window = this.#window;
    return (
      this.#state === "content" &&
      window.isSpent &&
      !window.final &&
      this.#received <= this.#context.limits.totalBytes
    );
  }

  /** Call this only after `more`. */
  push(chunk: Uint8Array): void {
    const room = this.#context.limits.totalBytes - this.#received;
    this.#received += chunk.length;
    // What is within the limit is still scanned, so an earlier fault wins wherever chunks are cut.
    this.#window.push(chunk.length > room ? chunk.subarray(0, room) : chunk);
  }

  /** Call this only after `more`. */
  end(): void {
    this.#window.final = true;
  }

  /** Reads what follows as a multipart: the whole input at first, else the part just begun. */
  enter(boundary: string, delimiter: Uint8Array, fixedLineEnds = false): void {
    const { limits, outerDepth } = this.#context;
    if (outerDepth + this.depth >= limits.depth) {
      throw limitExceeded("depth", limits.depth, "Multiparts are nested deeper", this.offset);
    }
    this.#delimiters.open(boundary, delimiter);
    if (fixedLineEnds) this.#delimiters.lineEnds = "undecided";
    if (this.#state === "content") this.#state = "preamble";
  }

  next(): Token {
    for (;;) {
      const token = this.#step();
      if (token === undefined || (token === "more" && this.#window.extend())) continue;
      const { totalBytes } = this.#context.limits;
      if (token === "more" && this.#received > totalBytes) {
        throw limitExceeded("totalBytes", totalBytes, "The body is larger", totalBytes);
      }
      return token;
    }
  }

  /** Gives `undefined` where it only changed state. */
  #step(): Token | undefined {
    switch (this.#state) {
      case "content":
      case "preamble":
      case "epilogue":
        return this.#scanText();
      case "content-end":
        this.#state = this.#afterContent;
        return this.#emit("content-end", this.#window.position);
      case "delimiter":
        return this.#takeDelimiter();
      case "head":
        return this.#scanHead();
      case "rest-of-delimiter":
        return this.#finishEagerDelimiter();
      case "byte-order-mark":
        return this.#skipByteOrderMark();
      case "prefix":
        return this.#skipMessagePrefix();
      case "end":
        return this.#emit("end", this.#window.position);
    }
  }

  /** Makes a token of everything up to `stop`. */
  #emit(token: Token, stop: number): Token {
    const window = this.#window;
    this.bytes = window.bytes;
    this.start = window.position;
    this.stop = window.position = stop;
    this.#seen = 0;
    return token;
  }

  #skipByteOrderMark(): Token | undefined {
    const window = this.#window;
    const { bytes, position, final } = window;
    const available = bytes.length - position;
    if (!final && (available === 0 || (available < 3 && bytes[position] === 0xef))) return "more";
    if (hasByteOrderMark(bytes, position)) {
      this.referee.byteOrderMark();
      window.position += 3;
    }
    this.#state = this.depth === 0 ? "prefix" : "preamble";
    return undefined;
  }

  #skipMessagePrefix(): Token | undefined {
    const window = this.#window;
    const length = messagePrefix(window.bytes, window.position, window.final);
    if (length === undefined) return "more";
    if (length > 0) this.referee.messagePrefix(window.base + window.position);
    window.position += length;
    this.#state = "head";
    return undefined;
  }

  #scanHead(): Token | undefined {
    const { bytes, position, base, final } = this.#window;
    if (this.#seen === 0 && this.shortcut && this.#delimiters.lineEnds === "crlf") {
      const end = this.shortcut.match(bytes, position);
      if (end >= 0) return this.#emitHead(end);
    }
    for (let at = position + this.#seen; ; this.#seen = at - position) {
      if (this.#atLineStart) {
        const isFirst = at === position;
        const verdict = bytes[at] === DASH ? this.#delimiters.judge(at, 0, false) : "no";
        if (verdict === "more") return "more";
        if (verdict === "yes") {
          this.referee.delimiterInHead(bytes.subarray(position, at), base + at);
          if (!isFirst) return this.#emitHead(at);
          // It makes no part, but a run of them must come to an end too.
          this.#countPart();
          this.#lead = 0;
          this.#state = "delimiter";
          return undefined;
        }
        if (final && bytes.indexOf(LF, at) < 0)
          this.referee.endInside(this.#delimiters.levels, base + bytes.length);
        if (final && at === bytes.length) {
          if (!isFirst || this.depth === 0) return this.#emitHead(at);
          return this.#finish();
        }

        const kind = classifyLine(bytes, at, final);
        if (kind === "more") return "more";
        if (kind === "blank") return this.#emitHead(bytes[at] === CR ? at + 2 : at + 1);
        if (kind === "stray" || (kind === "continuation" && isFirst)) {
          const couldBeInside = !this.referee.isForm && (!isFirst || this.depth === 0);
          const isInside = couldBeInside && headersGoOn(bytes, at, final);
          if (isInside === undefined) return "more";
          this.referee.strayLine(bytes.subarray(position, at), isInside, base + at);
          if (!isInside) return this.#emitHead(at);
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
    const { position, base } = this.#window;
    const { headerBytes } = this.#context.limits;
    if (end - position <= headerBytes) return;
    throw limitExceeded("headerBytes", headerBytes, "A header block is larger", base + position);
  }

  #countPart(): void {
    const { budget, limits } = this.#context;
    if (++budget.parts <= limits.parts) return;
    const { base, position } = this.#window;
    throw limitExceeded("parts", limits.parts, "There are more parts", base + position);
  }

  #emitHead(end: number): Token {
    this.#checkHeadSize(end);
    const level = this.#delimiters.innermost;
    if (level) {
      level.used = true;
      this.#countPart();
    }
    this.#state = "content";
    this.#atLineStart = true;
    this.#nearMissReported = this.unobserved;
    return this.#emit("head", end);
  }

  /** Looks for the next delimiter. Content is passed on as it is cleared; other text is kept whole. */
  #scanText(): Token | undefined {
    const { bytes, position, final } = this.#window;
    const needle = this.#delimiters.innermost?.needle;
    const isContent = this.#state === "content";
    if (position === bytes.length && !final) return "more";
    for (let from = position + this.#seen; ;) {
      let line = position;
      let end = position;
      let verdict: Verdict;
      if (this.#atLineStart) {
        verdict = this.#judge(line, 0, false);
      } else {
        const lineFeed = needle ? search(bytes, from, needle) : -1;
        if (needle === undefined || lineFeed < 0) {
          if (final) return this.#endText();
          const endsInCr = needle && bytes.length > position && bytes[bytes.length - 1] === CR;
          return this.#clear(endsInCr ? bytes.length - 1 : bytes.length) ?? "more";
        }
        const hasCr = lineFeed > position && bytes[lineFeed - 1] === CR;
        line = lineFeed + 1;
        end = hasCr && this.#delimiters.lineEnds !== "lf" ? lineFeed - 1 : lineFeed;
        const isMoot = !hasCr && this.#delimiters.lineEnds === "crlf" && this.#nearMissReported;
        verdict = isMoot ? "no" : this.#judge(line, needle.length - 1, !hasCr);
      }

      if (verdict === "more") return this.#clear(end) ?? "more";
      if (verdict === "yes") {
        this.#lead = line - end;
        if (!isContent) return this.#endFiller(end, true);
        return this.#endContent(end, this.eager ? "rest-of-delimiter" : "delimiter");
      }
      if (verdict === "near" && !this.#nearMissReported && !(final && this.referee.needsClose)) {
        // What comes before the line goes first, as it would if the chunk had ended there.
        const token = this.#clear(end);
        if (token) return token;
        this.#nearMissReported = true;
        this.referee.nearMiss(this.#window.base + line);
      }
      this.#atLineStart = false;
      from = line;
    }
  }

  #judge(line: number, known: number, afterBareLf: boolean): Verdict {
    const delimiters = this.#delimiters;
    if (!this.eager || this.#state !== "content") return delimiters.judge(line, known, afterBareLf);
    const verdict = delimiters.judgeStart(line, known, this.depth - 1);
    return verdict === "yes" && afterBareLf && delimiters.lineEnds === "crlf" ? "near" : verdict;
  }

  /** Takes the text up to `end` as being no delimiter. */
  #clear(end: number): Token | undefined {
    const { bytes, position, base } = this.#window;
    if (this.#state === "content") return end > position ? this.#emit("content", end) : undefined;
    this.#seen = end - position;
    if (this.#seen > this.#context.limits.preambleBytes) {
      const level = this.#state === "preamble" ? this.#delimiters.innermost : undefined;
      throw this.referee.fillerTooLarge(bytes.subarray(position, end), level, base + position);
    }
    return undefined;
  }

  #endContent(end: number, after: State): Token | undefined {
    const token = this.#clear(end);
    this.#state = "content-end";
    this.#afterContent = after;
    return token;
  }

  /** After `content`: whether `content-end` is next. */
  get isLastContent(): boolean {
    return this.#state === "content-end";
  }

  /** The input has ended without another delimiter. */
  #endText(): Token | undefined {
    const { bytes, base } = this.#window;
    if (this.#state !== "content") return this.#endFiller(bytes.length, false);
    this.referee.endInside(this.#delimiters.levels, base + bytes.length);
    this.referee.unclosed(this.#delimiters.levels, 0, base + bytes.length);
    return this.#endContent(bytes.length, "end");
  }

  /** Ends a preamble or an epilogue at `end`, where a delimiter follows or else the input ends. */
  #endFiller(end: number, atDelimiter: boolean): Token | undefined {
    this.#clear(end);
    const window = this.#window;
    const delimiters = this.#delimiters;
    const text = end > window.position ? window.bytes.subarray(window.position, end) : EMPTY;
    const offset = window.base + window.position;

    if (this.#state === "epilogue") {
      this.referee.epilogue(text, this.#closed!, offset);
    } else {
      const isOwn = atDelimiter && delimiters.level === this.depth - 1;
      if (!atDelimiter && this.depth > 1)
        this.referee.endInside(delimiters.levels, window.base + end);
      const found = !isOwn ? "none" : delimiters.closing ? "close" : "part";
      if (!this.referee.preamble(text, found, delimiters.levels, offset)) {
        delimiters.levels.pop();
        this.#state = "content";
        this.#atLineStart = true;
        return this.#emit("flat", window.position);
      }
    }
    window.position = end;
    if (!atDelimiter) return this.#finish();
    this.#state = "delimiter";
    return undefined;
  }

  #finish(): undefined {
    const { bytes, base } = this.#window;
    this.referee.endInside(this.#delimiters.levels, base + bytes.length);
    this.referee.unclosed(this.#delimiters.levels, 0, base + bytes.length);
    this.#state = "end";
    return undefined;
  }

  #finishEagerDelimiter(): Token | undefined {
    const { bytes, position, base, final } = this.#window;
    const verdict = this.#delimiters.judge(position + this.#lead, 0, false);
    if (verdict === "more") return "more";
    if (verdict !== "yes") {
      if (final) this.referee.endInside(this.#delimiters.levels, base + bytes.length);
      throw this.referee.eagerMistake(base + position + this.#lead);
    }
    this.#state = "delimiter";
    return undefined;
  }

  #takeDelimiter(): Token {
    const window = this.#window;
    const delimiters = this.#delimiters;
    const { levels, level, closing, bareLf } = delimiters;
    window.position += this.#lead;
    const offset = window.base + window.position;
    if (bareLf || this.#lead === 1) this.referee.bareLineFeed(offset);
    if (delimiters.lineEnds === "undecided") delimiters.lineEnds = bareLf ? "lf" : "crlf";
    // An outer delimiter closes what is open inside it (RFC 2046 §5.1.2).
    if (level + 1 < levels.length) {
      this.referee.unclosed(levels, level + 1, offset);
      levels.length = level + 1;
    }
    if (closing) {
      this.#closed = levels.pop();
      const isEmptyForm = delimiters.lineEnds !== "any" && level === 0;
      if (!this.#closed!.used && !isEmptyForm) this.referee.emptyMultipart(offset);
    }
    this.#state = closing ? "epilogue" : "head";
    this.#atLineStart = true;
    return this.#emit("delimiter", delimiters.end);
  }
}

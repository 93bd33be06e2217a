import { CR, DASH, EMPTY, hasByteOrderMark, isBlank, LF } from "../../core/bytes.js";
import type { DefectCode } from "../../core/defects.js";
import { limitExceeded } from "../../core/limits.js";
import { toByteString } from "../../core/text.js";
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
import * as repairs from "./repairs.js";
import { Window } from "./window.js";

/**
 * - `more`: push a chunk, or `null` for the end of the input.
 * - `head`: a header block with its blank line. Now is the time to call `enter` or `expect`.
 * - `flat`: the multipart just entered has no parts after all. Its body follows as content.
 * - `content`, any number of times, then `content-end`.
 * - `delimiter`: a delimiter's line, from its dashes to its line end.
 * - `end`, from then on.
 */
export type Token = "more" | "head" | "flat" | "content" | "content-end" | "delimiter" | "end";

type State =
  | "start"
  | "prefix"
  | "stray-part"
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

/** A `fixed` body keeps to one line end and may be empty. A `feed` may never end. */
export type BodyKind = "fixed" | "feed" | "other";

/** How much of a preamble a wrong delimiter and the header behind it can span. */
const WATCHED_BYTES = 160;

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
  /** Whether the framing so far was other than the standard's, so that it cannot be written again. */
  isRepaired = false;
  lineEnds: LineEnds;

  readonly #context: ParseContext;
  readonly #isFeed: boolean;
  readonly #joined: repairs.JoinedDelimiters | undefined;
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
  /** A multipart that is not open, but that a delimiter of its own would open. */
  #spare: Level | undefined;
  /** The offset at which the part's Content-Length says that it ends, until that is reached; else -1. */
  #due = -1;
  /** Whether the part's delimiter and its blank line both end in LF alone. */
  #isAllLf = false;
  #received = 0;

  constructor(context: ParseContext, kind: BodyKind) {
    this.#context = context;
    this.#isFeed = kind === "feed" || context.rules.eager === true;
    this.#joined = context.isLenient ? new repairs.JoinedDelimiters(context) : undefined;
    this.lineEnds = kind === "fixed" ? "undecided" : "any";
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
    this.#spare = this.#closed = undefined;
    if (this.#state !== "start") return this.#beginFiller("preamble");
    this.#body = level;
    if (this.#context.isLenient) this.#spare = repairs.withoutDashes(level);
  }

  /** Tells the Content-Length of the part just begun. */
  expect(length: number): void {
    this.#due = this.endOffset + length;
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
    this.#due = -1;
    this.#isAllLf =
      this.delimiter?.eol === 1 &&
      (end - this.input.position < 2 || this.input.bytes[end - 2] !== CR);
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
        return this.input.position < this.input.bytes.length || this.input.final || this.#due >= 0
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
      case "stray-part":
        return this.#findStrayPart(this.#closed && this.#context.rules.partMark);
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
    if (this.level) this.#beginFiller("preamble");
    else this.#state = "prefix";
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

  #beginFiller(state: "preamble" | "epilogue"): void {
    const { isLenient, rules } = this.#context;
    this.#state = isLenient && (state === "preamble" || rules.partMark) ? "stray-part" : state;
  }

  /** Takes a header block that starts a preamble or an epilogue for a part without a delimiter. */
  #findStrayPart(mark?: RegExp): Token | undefined {
    const blank = repairs.findHead(this.input, mark);
    if (blank === undefined) return "more";
    this.#state = blank >= 0 ? "head" : this.#closed ? "epilogue" : "preamble";
    if (blank < 0) return undefined;
    this.input.position += blank;
    this.#seen = 0;
    this.#atLineStart = true;
    if (this.#closed) this.#openSpare();
    else this.#repair("missing-delimiter", "No delimiter starts the first part.");
    return undefined;
  }

  #openSpare(): void {
    if (this.#closed) this.#repair("boundary-in-content", "More follows the close delimiter.");
    else
      this.#repair("invalid-boundary", "The boundary parameter includes the delimiter's dashes.");
    this.level = this.#spare;
    this.#spare = this.#closed = undefined;
  }

  #repair(code: DefectCode, fault: string): void {
    this.isRepaired = true;
    this.#context.log.add(code, `${fault} It is read all the same.`, this.endOffset);
  }

  #scanHead(): Token | undefined {
    const context = this.#context;
    const { bytes, position, base, final } = this.input;
    if (context.isLenient && this.#seen === 0 && this.level!.used && !this.level!.outer) {
      const isLast = repairs.onlySpaceFollows(this.input, position);
      if (isLast === undefined) return "more";
      if (isLast) this.#repair("missing-close-delimiter", "The last delimiter lacks its dashes.");
      if (isLast) return (this.#state = "end");
    }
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
    const level = this.#spare ?? this.level;
    if (!level) return final ? this.#endText() : (this.#clear(bytes.length) ?? "more");
    const { rules, isLenient, needsClose } = this.#context;
    const isContent = this.#state === "content";
    for (let from = position + this.#seen; ;) {
      // The next line that may be a delimiter, and the end of the text before its line end.
      let line = position;
      let end = position;
      let known = 0;
      let afterBareLf = false;
      if (!this.#atLineStart) {
        const found = search(bytes, from, level.needle);
        const lineFeed = found < 0 ? bytes.length : found;
        afterBareLf = lineFeed === position || bytes[lineFeed - 1] !== CR;
        line = lineFeed + 1;
        end = afterBareLf || this.lineEnds === "lf" ? lineFeed : lineFeed - 1;
        known = level.needle.length - 1;
      }
      if (isContent && (isLenient || this.#due >= 0)) {
        const token = this.#endWithinLine(end, line);
        if (token !== "no") return token;
      }
      if (line > bytes.length) return final ? this.#endText() : (this.#clear(end) ?? "more");

      const isBarred = afterBareLf && this.lineEnds === "crlf";
      let verdict: Verdict = "no";
      if (rules.eager && isContent && !isBarred && !this.#spare && !(isLenient && this.#due >= 0)) {
        verdict = matchBoundary(this.input, line, known, level);
        if (verdict === "near")
          return this.#endContent(this.#withCr(end, line, 0), line, "rest-of-delimiter");
      } else if (!isBarred || !this.#nearMissReported) {
        verdict = this.#judge(line, known, isBarred);
      }

      if (typeof verdict === "object") {
        if (isContent) end = this.#withCr(end, line, verdict.eol);
        this.delimiter = verdict;
        if (isContent) return this.#endContent(end, line, "delimiter");
        this.#lead = line - end;
        return this.#endFiller(end, verdict);
      }
      if (verdict === "more") return this.#clear(end) ?? "more";
      if (verdict === "near" && !this.#nearMissReported && !(final && needsClose)) {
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

  /** Between delimiters that end in LF, a CR before the second is content. `eol` is that one's. */
  #withCr(end: number, line: number, eol: number): number {
    const isLf = eol === 0 ? this.#isAllLf : eol === 1 && this.delimiter?.eol === 1;
    return isLf && this.lineEnds === "any" && this.#context.rules.isExact && line > end
      ? line - 1
      : end;
  }

  /** Ends content before `line` is reached: at its length, or at a delimiter that starts no line. */
  #endWithinLine(end: number, line: number): Token | "no" | undefined {
    const { input } = this;
    const { rules, isLenient } = this.#context;
    let at = this.#due - input.base;
    let verdict: Verdict | undefined;
    if (this.#due >= 0) {
      // A length that takes in the line end before a delimiter is believed only by a lenient reader.
      const reach = isLenient && (rules.eager || !this.#atLineStart) ? line : line - 1;
      if (at > Math.min(reach, input.bytes.length)) return "no";
      if (isLenient && rules.eager) return this.#endContent(at, at, "rest-of-delimiter");
      verdict = this.#judge(at, 0, false);
      if (verdict === "no" || verdict === "near") {
        if (this.#joined) this.#joined.from = this.#due;
        this.#due = -1;
      }
    }
    if (this.#due < 0) {
      verdict = this.#joined?.find(input, end, this.level!, (at) => this.#judge(at, 0, false));
      if (!verdict) return "no";
      at = this.#joined!.from - input.base;
    }
    const token = this.#clear(Math.min(end, at));
    if (token ?? typeof verdict !== "object") return token ?? "more";
    if (!isLenient) {
      faults.joinedDelimiter(this.#context, this.#isFeed, this.#due);
      this.#due = -1;
      return undefined;
    }
    this.delimiter = { ...verdict, flaw: "A delimiter has no line end before it." };
    return this.#endContent(at, at, "delimiter");
  }

  /**
   * Judges a line for all open multiparts. Inner ones go first: that reads right where one reuses the
   * boundary around it. `isBarred` if the line end before it rules out a delimiter.
   */
  #judge(line: number, known: number, isBarred: boolean): Verdict {
    const { limits, isLenient, rules } = this.#context;
    let verdict: Verdict = "no";
    const spare = this.#spare;
    for (let level = this.level; (level ??= spare); level = level.outer) {
      const match = isBarred
        ? matchBoundary(this.input, line, known, level)
        : matchDelimiter(this.input, line, known, level, limits.headerBytes);
      if (typeof match === "object") {
        // An editor may well end a saved body with LF, and no part can hide behind that.
        if (match.eol !== 1 || this.lineEnds !== "crlf" || match.closing) return match;
      } else if (match === "more" || (isBarred && match === "near")) return match;
      if (match !== "no" && (verdict === "no" || verdict === "near")) {
        const mend = isLenient ? repairs.headerOnLine : rules.mend;
        verdict = mend?.(this.input, line + level.delimiter.length - 1, level) ?? "near";
      }
      if (level === spare) break;
    }
    return verdict;
  }

  /** Takes the text up to `end` as being no delimiter. */
  #clear(end: number): Token | undefined {
    const { bytes, position } = this.input;
    if (this.#state === "content") return end > position ? this.#emit("content", end) : undefined;
    const context = this.#context;
    const { preambleBytes } = context.limits;
    const isPreamble = this.#state === "preamble";
    const level = isPreamble ? this.level! : this.#closed!;
    const from = Math.max(0, this.#seen - WATCHED_BYTES);
    this.#seen = end - position;
    if (isPreamble && level === this.#body && end > position && (this.#isFeed || from === 0)) {
      const size = Math.min(this.#seen, preambleBytes, this.#isFeed ? Infinity : WATCHED_BYTES);
      const text = toByteString(bytes, position + from, position + Math.floor(size));
      faults.refuseWrongDelimiter(from ? text : `\n${text}`, level, this.#isFeed, this.endOffset);
    }
    if (this.#seen <= preambleBytes) return undefined;
    throw faults.fillerTooLarge(
      context,
      bytes.subarray(position),
      level,
      isPreamble,
      this.endOffset,
    );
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
      // Only a delimiter behind it tells a part from an epilogue that merely looks like one.
      const isReopened = context.isLenient && next?.level === this.#closed;
      if (isReopened && repairs.findHead(input)! >= 0) return this.#findStrayPart();
      faults.judgeEpilogue(context, text, this.#closed!, endOffset);
    } else {
      const level = this.level!;
      if (!next && level.outer) faults.endInside(context, level, input.base + end);
      const found = next?.level.depth !== level.depth ? "none" : next.closing ? "close" : "part";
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

  /** Takes the delimiter behind content that `eager` has ended. */
  #finishEagerDelimiter(): Token {
    const { bytes, position, base, final } = this.input;
    const { limits, isLenient } = this.#context;
    const atLength = isLenient && this.#due === this.endOffset;
    let line = position + this.#lead;
    while (line - position < limits.headerBytes && isSpace(bytes[line])) line++;
    this.#lead = line - position;
    const verdict = this.#judge(line, 0, false);
    if (verdict === "more") return "more";
    if (typeof verdict !== "object") {
      if (final) faults.endInside(this.#context, this.level, base + bytes.length);
      throw faults.eagerMistake(atLength, base + line);
    }
    const isOneLineEnd = /^\r?\n$/.test(toByteString(bytes, position, line));
    const isUsual = !atLength || isOneLineEnd || (this.#atLineStart && line === position);
    const flaw = "Between a part's Content-Length and its delimiter stands not just one line end.";
    this.delimiter = isUsual ? verdict : { ...verdict, flaw };
    return this.#takeDelimiter();
  }

  #takeDelimiter(): Token {
    const { level, closing, eol, end, flaw } = this.delimiter!;
    const { log, isLenient } = this.#context;
    this.input.position += this.#lead;
    this.#due = -1;
    if (eol === 1 || this.#lead === 1) this.reportBareLineFeed(this.endOffset);
    if (this.lineEnds === "undecided") this.lineEnds = eol === 1 ? "lf" : "crlf";
    if (flaw && isLenient) this.#repair("invalid-delimiter", flaw);
    else if (flaw) log.add("invalid-delimiter", flaw, this.endOffset);
    if (level === this.#spare) this.#openSpare();
    // An outer delimiter closes what is open inside it (RFC 2046 §5.1.2).
    if (level !== this.level) faults.unclosed(this.#context, this.level, level, this.endOffset);
    if (closing && !level.used && (level.outer || this.lineEnds === "any"))
      log.add("empty-multipart", "A multipart has no parts.", this.endOffset);
    this.level = closing ? level.outer : level;
    this.#closed = closing ? level : undefined;
    // What may have been no close delimiter must not hide the parts behind it.
    this.#spare = isLenient || flaw ? this.#closed : undefined;
    this.#atLineStart = !closing || eol > 0;
    if (closing) this.#beginFiller("epilogue");
    else this.#state = "head";
    return this.#emit("delimiter", end);
  }
}

function isSpace(byte: number | undefined): boolean {
  return byte === CR || byte === LF || isBlank(byte);
}

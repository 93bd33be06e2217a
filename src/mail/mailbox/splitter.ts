import {
  CR,
  decodeUtf8,
  type DefectLog,
  EMPTY,
  hasByteOrderMark,
  isBlank,
  LF,
  limitExceeded,
  MimeError,
  quote,
  toByteString,
} from "../../core/internal.js";
import { FROM_BYTES, fromFinder, FromLine, LOOKAHEAD } from "./from-line.js";

/** The line that starts a message. */
export interface Separator {
  readonly line: FromLine;
  /** Where it starts in the mailbox. */
  readonly offset: number;
}

/**
 * A separator, or the next bytes of the message behind it. They are still quoted, and valid only
 * until the next piece is asked for.
 */
export type Piece = Separator | Uint8Array;

export function isSeparator(piece: Piece): piece is Separator {
  return "line" in piece;
}

/** The most of a chunk that is copied at a time. */
const SLICE = 65_536;
/** The blank line before a separator, which belongs to no message, may be CRLF. */
const BLANK_BYTES = 2;

/** Cuts a mailbox (RFC 4155) into its messages. It holds back a few KiB at most, and does no I/O. */
export class Splitter {
  readonly #log: DefectLog;
  readonly #totalBytes: number;
  readonly #store = new Uint8Array(SLICE + 2 * LOOKAHEAD);
  /** The part of the store that is filled, which starts at `#offset` in the mailbox. */
  #bytes = EMPTY;
  #offset = 0;
  /** How far `#bytes` has been given out, and how far searched. */
  #given = 0;
  #searched = 0;
  #first: FromLine | undefined;
  #hasReported = false;

  constructor(log: DefectLog, totalBytes: number) {
    this.#log = log;
    this.#totalBytes = totalBytes;
  }

  /** Takes the next chunk, or `null` at the end, and gives the pieces that it settles. */
  *push(chunk: Uint8Array | null): Generator<Piece, void> {
    if (chunk === null) return yield* this.#split(true);
    const limit = Math.floor(this.#totalBytes);
    const allowed = chunk.subarray(0, limit - this.#offset - this.#bytes.length);
    for (let at = 0; at < allowed.length; at += SLICE) {
      this.#append(allowed.subarray(at, at + SLICE));
      yield* this.#split(false);
    }
    if (allowed.length < chunk.length) {
      throw limitExceeded("totalBytes", this.#totalBytes, "The mailbox is larger", limit);
    }
  }

  /** One byte that was given out stays, to show whether a line starts behind it. */
  #append(bytes: Uint8Array): void {
    const spent = Math.max(0, this.#given - 1);
    const kept = this.#bytes.length - spent;
    this.#store.copyWithin(0, spent, spent + kept).set(bytes, kept);
    this.#bytes = this.#store.subarray(0, kept + bytes.length);
    this.#offset += spent;
    this.#given -= spent;
    this.#searched -= spent;
  }

  *#split(isFinal: boolean): Generator<Piece, void> {
    if (!this.#first) yield* this.#open(isFinal);
    const first = this.#first;
    if (!first) return;
    const bytes = this.#bytes;
    const findFrom = fromFinder(bytes);
    for (let at = findFrom(this.#searched); at >= 0; at = findFrom(this.#searched)) {
      this.#searched = at + FROM_BYTES;
      if (bytes[at - 1] !== LF) continue;
      const blank = this.#blankLineBefore(at);
      yield* this.#give(at - (blank || BLANK_BYTES));
      const line = this.#lineAt(at, isFinal);
      if (!line) return void (this.#searched = at);
      if (!line.separates(blank > 0, first)) {
        this.#reportUnquoted(at);
        continue;
      }
      yield* this.#give(at - blank);
      if (blank === 0) this.#report("No blank line precedes the start of the next message.", at);
      yield this.#begin(line, at);
    }
    this.#searched = Math.max(this.#searched, bytes.length - FROM_BYTES + 1);
    const end = bytes.length;
    yield* this.#give(isFinal ? end - this.#blankLineBefore(end) : end - FROM_BYTES - BLANK_BYTES);
  }

  /** Passes over a byte-order mark and blank lines, and expects the first separator. */
  *#open(isFinal: boolean): Generator<Piece, void> {
    const bytes = this.#bytes;
    let at = this.#offset + this.#given === 0 && hasByteOrderMark(bytes, 0) ? 3 : this.#given;
    while (bytes[at] === LF || bytes[at] === CR || isBlank(bytes[at])) at++;
    this.#given = this.#searched = at;
    const line = at < bytes.length && this.#lineAt(at, isFinal);
    if (!line) return;
    if (!line.opensMailbox) throw notAMailbox(bytes.subarray(at), this.#offset + at);
    this.#first = line;
    yield this.#begin(line, at);
  }

  /** `undefined` asks for more input. */
  #lineAt(at: number, isFinal: boolean): FromLine | undefined {
    const end = Math.min(at + LOOKAHEAD, this.#bytes.length);
    if (end - at < LOOKAHEAD && !isFinal) return undefined;
    return new FromLine(toByteString(this.#bytes, at, end));
  }

  /** The length of the blank line that ends at `at`, or 0. */
  #blankLineBefore(at: number): number {
    const bytes = this.#bytes;
    if (bytes[at - 1] !== LF) return 0;
    if (bytes[at - 2] === LF) return 1;
    return bytes[at - 2] === CR && bytes[at - 3] === LF ? 2 : 0;
  }

  *#give(end: number): Generator<Uint8Array, void> {
    if (end > this.#given) yield this.#bytes.subarray(this.#given, (this.#given = end));
  }

  #begin(line: FromLine, at: number): Separator {
    this.#given = this.#searched = at + line.length;
    this.#hasReported = false;
    return { line, offset: this.#offset + at };
  }

  /** Once for each message, since a program that leaves one unquoted leaves them all. */
  #reportUnquoted(at: number): void {
    if (this.#hasReported) return;
    this.#hasReported = true;
    this.#report('A line starts with "From ", but no message does. It is read as text.', at);
  }

  #report(message: string, at: number): void {
    this.#log.add("invalid-mailbox", message, this.#offset + at);
  }
}

const MISTAKEN_FOR: readonly (readonly [RegExp, string])[] = [
  [/^\x1f\x8b/, "It is compressed with gzip: decompress it first."],
  [/^PK\x03\x04/, "It is a ZIP archive: take the .mbox file out of it."],
  [/^!BDN/, "It is an Outlook .pst file: export the folder as mbox."],
  [/^(?:\xff\xfe|\xfe\xff|\0?F\0r\0)/, "It is in UTF-16: convert it to UTF-8."],
  [/^From [^\n]*\r[^\n]/, "Its lines end in CR: convert them to LF."],
  [/^.*\.mbo?x$/i, "It is the name of a file: pass a stream of that file."],
  [/^[\w-]+[ \t]*:/, "It starts with a header: read a single message with rfc5322's read."],
];

function notAMailbox(bytes: Uint8Array, offset: number): MimeError {
  const start = bytes.subarray(0, LOOKAHEAD);
  const text = toByteString(start);
  const cause =
    MISTAKEN_FOR.find(([pattern]) => pattern.test(text))?.[1] ??
    `It starts with ${quote(decodeUtf8(start).split(/\r?\n/, 1)[0])}.`;
  const message = `The input is no mbox file, which starts with "From ", a sender and a date. ${cause}`;
  return new MimeError("invalid-mailbox", message, { offset });
}

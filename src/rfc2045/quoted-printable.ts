import { concat, CR, EMPTY, EQUALS, hexValue, isBlank, LF } from "../core/bytes.js";
import type { Codec, Decoder } from "../core/codec.js";

const HEX = "0123456789ABCDEF";
/** A line has 76 characters at most, with the "=" of a soft break. */
const LINE = 75;

/** RFC 2045 §6.7. A CRLF stays a line break unless `binary`; a lone CR or LF is always escaped. */
export class QuotedPrintableEncoder implements Codec {
  readonly #binary: boolean;
  /** A blank and a CR wait for the next byte, which tells whether they end a line. */
  #blank = 0;
  #cr = false;
  #column = 0;
  #out = EMPTY;
  #length = 0;

  constructor(binary = false) {
    this.#binary = binary;
  }

  push(bytes: Uint8Array): Uint8Array {
    this.#begin(bytes.length);
    for (let i = 0; i < bytes.length; i++) {
      const byte = bytes[i]!;
      if (this.#cr && byte === LF) {
        this.#cr = false;
        this.#flush(true);
        this.#breakLine();
        continue;
      }
      const mayBreak = byte === CR && !this.#binary;
      if (this.#cr || (this.#blank !== 0 && !mayBreak)) this.#flush(false);
      if (mayBreak) this.#cr = true;
      else if (isBlank(byte)) this.#blank = byte;
      else this.#write(byte, byte < 0x21 || byte > 0x7e || byte === EQUALS);
    }
    return this.#out.subarray(0, this.#length);
  }

  end(): Uint8Array {
    this.#begin(0);
    this.#flush(!this.#cr);
    return this.#out.subarray(0, this.#length);
  }

  #begin(size: number): void {
    const escaped = (size + 2) * 3;
    this.#out = new Uint8Array(escaped + Math.ceil(escaped / (LINE - 2) + 1) * 3);
    this.#length = 0;
  }

  /** Rule 3: a blank at a line's end is escaped. */
  #flush(atLineEnd: boolean): void {
    if (this.#blank !== 0) this.#write(this.#blank, atLineEnd);
    if (this.#cr) this.#write(CR, true);
    this.#blank = 0;
    this.#cr = false;
  }

  #write(byte: number, escape: boolean): void {
    const width = escape ? 3 : 1;
    if (this.#column + width > LINE) {
      this.#out[this.#length++] = EQUALS;
      this.#breakLine();
    }
    this.#column += width;
    if (escape) {
      this.#out[this.#length++] = EQUALS;
      this.#out[this.#length++] = HEX.charCodeAt(byte >> 4);
    }
    this.#out[this.#length++] = escape ? HEX.charCodeAt(byte & 15) : byte;
  }

  #breakLine(): void {
    this.#out[this.#length++] = CR;
    this.#out[this.#length++] = LF;
    this.#column = 0;
  }
}

/** A longer run of blanks is not a transport's padding, and holding it back would know no bound. */
const MAX_PADDING = 998;

/** Keeps line ends as they are, drops padding before them, and leaves a bad escape as text. */
export class QuotedPrintableDecoder implements Decoder {
  flaw: string | undefined;
  /** Bytes whose meaning depends on what follows. */
  #held = EMPTY;
  /** Whether we are within a run of blanks that proved too long to be padding. */
  #longRun = false;

  push(bytes: Uint8Array): Uint8Array {
    return this.#decode(this.#held.length === 0 ? bytes : concat([this.#held, bytes]), false);
  }

  end(): Uint8Array {
    return this.#decode(this.#held, true);
  }

  #decode(bytes: Uint8Array, final: boolean): Uint8Array {
    const out = new Uint8Array(bytes.length);
    let length = 0;
    let i = 0;
    if (this.#longRun) {
      while (isBlank(bytes[i])) out[length++] = bytes[i++]!;
      this.#longRun = i === bytes.length;
    }
    while (i < bytes.length) {
      const byte = bytes[i]!;
      if (byte !== EQUALS && !isBlank(byte)) {
        out[length++] = byte;
        i++;
        continue;
      }
      const soft = byte === EQUALS;
      if (soft && hexValue(bytes[i + 1]) >= 0) {
        const low = hexValue(bytes[i + 2]);
        if (low >= 0) {
          out[length++] = (hexValue(bytes[i + 1]) << 4) | low;
          i += 3;
          continue;
        }
        if (i + 2 === bytes.length && !final) break;
      }

      // Blanks, with or without "=" before them: what counts is whether the line ends after them.
      const run = soft ? i + 1 : i;
      let after = run;
      while (after < bytes.length && isBlank(bytes[after])) after++;
      const lineFeed = bytes[after] === CR ? after + 1 : after;
      const isPadding = after - run <= MAX_PADDING;
      if (isPadding && lineFeed >= bytes.length && !final) break;
      if (isPadding && (bytes[lineFeed] === LF || after === bytes.length)) {
        i = soft ? lineFeed + 1 : after;
      } else {
        if (soft) this.flaw ??= 'The quoted-printable content has an "=" that starts no escape.';
        this.#longRun = !isPadding && after === bytes.length;
        while (i < after) out[length++] = bytes[i++]!;
      }
    }
    this.#held = i < bytes.length ? Uint8Array.from(bytes.subarray(i)) : EMPTY;
    return out.subarray(0, length);
  }
}

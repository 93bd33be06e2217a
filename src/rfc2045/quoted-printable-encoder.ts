import { CR, EMPTY, EQUALS, isBlank, LF, SPACE } from "../core/bytes.js";
import type { Codec } from "../core/codec.js";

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
      if (this.#blank === 0 && !this.#cr) i = this.#copyPlain(bytes, i);
      if (i === bytes.length) break;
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

  /** Copies what needs no escape, as far as the line has room. A last space waits for what follows. */
  #copyPlain(bytes: Uint8Array, from: number): number {
    const out = this.#out;
    const shift = this.#length - from;
    const stop = Math.min(bytes.length, from + LINE - this.#column);
    let at = from;
    for (; at < stop; at++) {
      const byte = bytes[at]!;
      if (byte < SPACE || byte > 0x7e || byte === EQUALS) break;
      out[at + shift] = byte;
    }
    if (at > from && bytes[at - 1] === SPACE) at--;
    this.#length += at - from;
    this.#column += at - from;
    return at;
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

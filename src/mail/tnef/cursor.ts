import { MimeError, view } from "../../core/internal.js";

/** Reads little-endian values from a range of a TNEF file, and never beyond that range. */
export class Cursor {
  readonly #file: Uint8Array;
  readonly #end: number;
  /** Whether it has all of the file, and not only a range that a length in it has marked. */
  readonly #isWhole: boolean;
  #offset: number;

  constructor(file: Uint8Array, start = 0, end?: number) {
    this.#file = file;
    this.#offset = start;
    this.#end = end ?? file.length;
    this.#isWhole = end === undefined;
  }

  /** From the start of the file. */
  get offset(): number {
    return this.#offset;
  }

  /** The bytes that are left. Looking at them does not take them. */
  get rest(): Uint8Array<ArrayBuffer> {
    return view(this.#file, this.#offset, this.#end);
  }

  get remaining(): number {
    return this.#end - this.#offset;
  }

  uint(length: 1 | 2 | 4): number {
    const start = this.skip(length);
    let value = 0;
    for (let at = start + length - 1; at >= start; at--) value = value * 256 + this.#file[at]!;
    return value;
  }

  /** Takes the next bytes as a range of their own. */
  range(length: number): Cursor {
    return new Cursor(this.#file, this.skip(length), this.#offset);
  }

  /** Gives the place before the step. */
  skip(length: number): number {
    const offset = this.#offset;
    if (length <= this.remaining) {
      this.#offset += length;
      return offset;
    }
    if (this.#isWhole) {
      const message = "The TNEF file ends inside an attribute. It was cut off, or is damaged.";
      throw new MimeError("truncated", message, { offset });
    }
    const message = "The TNEF file is damaged: a value is longer than the attribute that holds it.";
    throw new MimeError("invalid-tnef", message, { offset });
  }
}

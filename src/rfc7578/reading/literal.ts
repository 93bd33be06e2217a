import { fromByteString } from "../../core/text.js";

/** A fixed text of at least four ASCII characters, which is compared four bytes at a time. */
export class Literal {
  readonly length: number;
  /** The last word overlaps the one before it, unless the length is a multiple of four. */
  readonly #words: Int32Array;

  constructor(text: string) {
    const bytes = new DataView(fromByteString(text).buffer);
    this.length = text.length;
    this.#words = Int32Array.from({ length: Math.ceil(text.length / 4) }, (_, index) =>
      bytes.getInt32(Math.min(index * 4, text.length - 4), true),
    );
  }

  /** Whether it stands at `at` of `input`, which has `size` bytes. */
  standsAt(input: DataView, size: number, at: number): boolean {
    if (at + this.length > size) return false;
    const words = this.#words;
    const last = words.length - 1;
    for (let i = 0; i < last; i++) if (input.getInt32(at + i * 4, true) !== words[i]) return false;
    return input.getInt32(at + this.length - 4, true) === words[last];
  }
}

import { concat } from "../../core/bytes.js";

const BLOCK_BYTES = 262_144;

/**
 * Gathers the bytes of one message after another in the same memory, which grows by blocks. A buffer
 * that doubled would leave the collector twice a large message's size to clear away.
 */
export class Gatherer {
  readonly #blocks: Uint8Array[] = [];
  #length = 0;

  append(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length;) {
      const index = Math.floor(this.#length / BLOCK_BYTES);
      const filled = this.#length % BLOCK_BYTES;
      const piece = bytes.subarray(at, at + BLOCK_BYTES - filled);
      (this.#blocks[index] ??= new Uint8Array(BLOCK_BYTES)).set(piece, filled);
      at += piece.length;
      this.#length += piece.length;
    }
  }

  /** The bytes in memory of their own, so that whoever keeps a message keeps no more than that. */
  copy(): Uint8Array {
    const used = this.#blocks.slice(0, Math.ceil(this.#length / BLOCK_BYTES));
    return concat(
      used.map((block, index) => block.subarray(0, this.#length - index * BLOCK_BYTES)),
    );
  }

  clear(): void {
    this.#length = 0;
  }
}

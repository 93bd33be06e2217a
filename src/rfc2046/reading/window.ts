import { ByteBuilder, EMPTY } from "../../core/bytes.js";

/** Enough to decide most delimiters and header lines at the first try. */
const MIN_BORROW = 128;

/**
 * Shows the scanner its input as one piece, wherever the chunks are cut.
 *
 * Normally that piece is the chunk itself. When a chunk ends in bytes that are still undecided, they
 * are copied to a bridge, which borrows as much of the next chunk as it takes to decide them; then
 * the window moves over to that chunk. Chunks are never joined, and none is kept once it is scanned.
 */
export class Window {
  bytes = EMPTY;
  /** The first of `bytes` that is still needed. The scanner advances it. */
  position = 0;
  /** The offset of `bytes[0]` in the whole input. */
  base = 0;
  /** Whether `bytes` reaches to the end of the input. */
  final = false;

  #bridge: ByteBuilder | undefined;
  #next: Uint8Array | undefined;
  #borrowed = 0;

  /** Call this only after `extend` has failed. */
  push(chunk: Uint8Array): void {
    if (this.#bridge === undefined) {
      this.bytes = chunk;
    } else {
      this.#next = chunk;
      this.#borrowed = 0;
    }
  }

  /** Shows more of the last chunk. If there is no more, gets ready for the next and gives `false`. */
  extend(): boolean {
    const next = this.#next;
    const kept = this.bytes.length - this.position;
    if (next === undefined || this.#bridge === undefined) {
      this.#keep(kept);
      return false;
    }
    if (kept <= this.#borrowed) {
      this.base += this.bytes.length - this.#borrowed;
      this.position = this.#borrowed - kept;
      this.bytes = next;
      this.#bridge = this.#next = undefined;
      return true;
    }
    const loan = next.subarray(this.#borrowed, this.#borrowed + Math.max(kept, MIN_BORROW));
    this.#bridge.append(loan);
    this.bytes = this.#bridge.view();
    this.#borrowed += loan.length;
    if (this.#borrowed === next.length) this.#next = undefined;
    return true;
  }

  #keep(kept: number): void {
    // Copying only once half of the bridge is spent keeps a long header linear, even byte by byte.
    if (this.#bridge !== undefined && kept > this.position) return;
    this.#bridge = kept > 0 ? new ByteBuilder() : undefined;
    this.#bridge?.append(this.bytes.subarray(this.position));
    this.base += this.position;
    this.position = 0;
    this.bytes = this.#bridge?.view() ?? EMPTY;
  }
}

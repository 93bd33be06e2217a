import { EMPTY } from "../../core/internal.js";

const MIB = 1_048_576;
/** The largest store that serves one message after another. */
const REUSED_BYTES = 8 * MIB;

/**
 * Gathers the bytes of one message after another. Most are copied out of one store, so that whoever
 * keeps a message keeps no more than that. A large one takes its store with it, and is never in memory
 * twice. The end of that store is not written to, so the system need not provide it.
 */
export class Gatherer {
  #reused = EMPTY;
  #store = EMPTY;
  #length = 0;

  append(bytes: Uint8Array): void {
    const length = this.#length + bytes.length;
    if (length > this.#store.length) {
      const larger = new Uint8Array(capacityFor(length));
      larger.set(this.#store.subarray(0, this.#length));
      this.#store = larger;
      if (larger.length <= REUSED_BYTES) this.#reused = larger;
    }
    this.#store.set(bytes, this.#length);
    this.#length = length;
  }

  /** The bytes, in memory that no later message is written to. */
  take(): Uint8Array {
    const bytes = this.#store.subarray(0, this.#length);
    return this.#store === this.#reused ? bytes.slice() : bytes;
  }

  clear(): void {
    this.#store = this.#reused;
    this.#length = 0;
  }
}

/** Few steps leave the collector little to clear away, and 32 MiB hold nearly any email. */
function capacityFor(length: number): number {
  let capacity = MIB / 32;
  while (capacity < length) capacity *= capacity < 32 * MIB ? 4 : 2;
  return capacity;
}

/** Checks that a run of bytes is UTF-8, wherever it is cut. The ranges are RFC 3629 §4's. */
export class Utf8Check {
  #missing = 0;
  #low = 0x80;
  #high = 0xbf;
  #failed = false;

  /** Whether all bytes so far form whole characters. */
  get valid(): boolean {
    return !this.#failed && this.#missing === 0;
  }

  push(bytes: Uint8Array, start: number, end: number): void {
    for (let i = start; i < end && !this.#failed; i++) {
      const byte = bytes[i]!;
      if (this.#missing > 0) {
        this.#failed = byte < this.#low || byte > this.#high;
        this.#missing--;
        this.#low = 0x80;
        this.#high = 0xbf;
      } else if (byte >= 0x80) {
        this.#failed = byte < 0xc2 || byte > 0xf4;
        this.#missing = byte < 0xe0 ? 1 : byte < 0xf0 ? 2 : 3;
        this.#low = byte === 0xe0 ? 0xa0 : byte === 0xf0 ? 0x90 : 0x80;
        this.#high = byte === 0xed ? 0x9f : byte === 0xf4 ? 0x8f : 0xbf;
      }
    }
  }
}

export function isUtf8(bytes: Uint8Array): boolean {
  const check = new Utf8Check();
  check.push(bytes, 0, bytes.length);
  return check.valid;
}

import { misuse } from "./error.js";

interface Runtime {
  readonly Buffer?: {
    from(memory: ArrayBufferLike, offset: number, length: number): Printable;
  };
}

interface Printable {
  toString(...how: unknown[]): string;
}

function toString(this: Uint8Array, ...how: unknown[]): string {
  if (how[0] === undefined) return this.join();
  const buffer = (globalThis as Runtime).Buffer?.from(this.buffer, this.byteOffset, this.length);
  if (buffer) return buffer.toString(...how);
  throw misuse("Content is a Uint8Array, not a Buffer. Use text(), or the base64 of rfc2045.");
}

const OWN_TO_STRING = { value: toString, writable: true, configurable: true };

/**
 * Makes `toString("base64")` mean what it does for a `Buffer`, which other parsers give: a
 * `Uint8Array` ignores the argument and lists its numbers. The bytes stay a plain `Uint8Array` to
 * whatever prints or compares them. They must be a view of our own making.
 */
export function withEncodings<Bytes>(bytes: Bytes): Bytes {
  const isPlain = bytes instanceof Uint8Array && bytes.toString === Uint8Array.prototype.toString;
  return isPlain ? Object.defineProperty(bytes, "toString", OWN_TO_STRING) : bytes;
}

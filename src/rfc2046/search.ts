import { DASH, EMPTY, LF } from "../core/bytes.js";
import { native, type NativeBytes, nativeView } from "../core/native.js";

/** Enough for any legal delimiter. Of a longer one, the start is searched for. */
export const MAX_NEEDLE = 80;
/** Most parts end within this many bytes, before a call into the runtime would pay. */
const NEARBY = 2048;
/** Places must fit 31 bits, for our arithmetic and for `Buffer`'s. */
const MAX_SPAN = 2 ** 30;

// Searches never overlap, so all share these tables. Changing the needle costs a few writes a byte.

/** One bit for each pair of bytes, set if the needle has it. */
const pairs = /* @__PURE__ */ new Uint8Array(8192);
/** For each byte, one more than its last place in the needle; `earlier` leads on to its other places. */
const places = /* @__PURE__ */ new Uint8Array(256);
const earlier = /* @__PURE__ */ new Uint8Array(MAX_NEEDLE);
let loaded = EMPTY;

function load(needle: Uint8Array): void {
  for (let i = 0, old = loaded; i < old.length - 1; i++) {
    pairs[(old[i]! << 5) | (old[i + 1]! >> 3)] = places[old[i]!] = 0;
  }
  for (let i = 0; i < needle.length - 1; i++) {
    const first = needle[i]!;
    const second = needle[i + 1]!;
    pairs[(first << 5) | (second >> 3)]! |= 1 << (second & 7);
    earlier[i + 1] = places[first]!;
    places[first] = i + 1;
  }
  loaded = needle;
}

/** Its lowest bit tells whether the needle has the pair at `at`. */
function pairBit(bytes: Uint8Array, at: number): number {
  const second = bytes[(at + 1) | 0]!;
  return pairs[(bytes[at]! << 5) | (second >> 3)]! >> (second & 7);
}

/**
 * The first place from `from` on where `needle` stands, whole or cut off by the end of `bytes`; or -1.
 * The needle has 3 to {@link MAX_NEEDLE} bytes, of which the first, and only that, is LF.
 *
 * A needle of n bytes covers one of the pairs that are probed every n − 1 bytes, so only a probe that
 * finds one of the needle's own pairs needs a closer look. The stride is fixed, which lets the
 * processor run the loads ahead. Needles cannot overlap, so the closer looks are linear in all.
 */
export function search(bytes: Uint8Array, from: number, needle: Uint8Array): number {
  if (bytes.length > MAX_SPAN) return searchSpans(bytes, from, needle);
  if (loaded !== needle) load(needle);
  const last = bytes.length - 2;
  const isLong = native !== undefined && last - from > 2 * NEARBY;
  // A part that goes on at a chunk's start has shown itself to be a long one.
  const stop = !isLong ? last : from < MAX_NEEDLE ? from : from + NEARBY;
  let found = probe(bytes, from, stop, needle);
  if (found < 0 && isLong) {
    found = searchFar(nativeView(native!, bytes), Math.max(from, stop - needle.length), needle);
  }
  if (found >= 0 || last + 1 < from) return found;
  // What is cut off covers the last pair, or is only its LF.
  if (last >= from && pairBit(bytes, last) & 1) found = lookAt(bytes, from, last, needle);
  return found < 0 && bytes[last + 1] === LF ? last + 1 : found;
}

function searchSpans(bytes: Uint8Array, from: number, needle: Uint8Array): number {
  for (; ; from += MAX_SPAN - MAX_NEEDLE) {
    const found = search(bytes.subarray(from, from + MAX_SPAN), 0, needle);
    if (from + MAX_SPAN >= bytes.length) return found < 0 ? -1 : from + found;
    if (found >= 0 && found + needle.length <= MAX_SPAN) return from + found;
  }
}

/** Probes from `from` up to `stop`, and so finds each whole needle that ends by then. */
function probe(bytes: Uint8Array, from: number, stop: number, needle: Uint8Array): number {
  const stride = needle.length - 1;
  const lastOfFour = stop - 3 * stride;
  // "| 0" spares the engine its overflow checks.
  for (let at = from + stride - 1; at < stop;) {
    for (; at < lastOfFour; at = (at + 4 * stride) | 0) {
      const hits =
        pairBit(bytes, at) |
        pairBit(bytes, (at + stride) | 0) |
        pairBit(bytes, (at + 2 * stride) | 0) |
        pairBit(bytes, (at + 3 * stride) | 0);
      if (hits & 1) break;
    }
    for (let left = 4; left > 0 && at < stop; left--, at += stride) {
      const found = pairBit(bytes, at) & 1 ? lookAt(bytes, from, at, needle) : -1;
      if (found >= 0) return found;
    }
  }
  return -1;
}

/**
 * The runtime finds a single byte at the speed of memory, and no whole needle can stand before the
 * first of each of its bytes. So base64, which has no dash, is passed over in one call.
 */
function searchFar(bytes: NativeBytes, from: number, needle: Uint8Array): number {
  for (let turn = 0; turn < 3; turn++) {
    const place = turn < 2 ? 1 - turn : needle.length - 1;
    const first = bytes.indexOf(needle[place]!, from + place);
    if (first < 0) return -1;
    from = first - place;
  }
  // Among dashes every probe hits, and has many places to try.
  let dashes = 0;
  for (let at = Math.min(from + 256, bytes.length - 1); at > from; at -= 31) {
    if (bytes[at] === DASH) dashes++;
  }
  return dashes > 5 ? bytes.indexOf(needle, from) : probe(bytes, from, bytes.length - 2, needle);
}

/** Tries each start at which the needle would have the byte at `at`. */
function lookAt(bytes: Uint8Array, from: number, at: number, needle: Uint8Array): number {
  for (let place = places[bytes[at]!]!; place !== 0; place = earlier[place]!) {
    const start = at - place + 1;
    if (start < from || bytes[start] !== LF) continue;
    // From the end, where near misses tend to differ.
    let i = Math.min(needle.length, bytes.length - start) - 1;
    while (i > 0 && bytes[start + i] === needle[i]) i--;
    if (i === 0) return start;
  }
  return -1;
}

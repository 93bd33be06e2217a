/**
 * A needle of n bytes covers one of the pairs that are probed every n − 1 bytes, so only a probe that
 * finds one of the needle's own pairs needs a closer look. The stride is fixed, which lets the
 * processor run the loads ahead. Needles cannot overlap, so the closer looks are linear in all.
 */
import { EMPTY, LF } from "../core/bytes.js";

/** Enough for any legal delimiter. Of a longer one, the start is searched for. */
export const MAX_NEEDLE = 80;
/** How much is probed in lanes at a time, and so the most that is probed twice. */
export const BLOCK = 65_536;
/** Shorter lanes end before the processor has learnt to fetch them ahead. */
const MIN_BLOCK = 12_288;

// Searches never overlap, so all share these tables. Changing the needle costs a few writes a byte.

/** One bit for each pair of bytes, read as a little-endian number: set if the needle has it. */
const pairs = /* @__PURE__ */ new Uint8Array(8192);
/** For each byte, one more than its last place in the needle; `earlier` leads on to its other places. */
const places = /* @__PURE__ */ new Uint8Array(256);
const earlier = /* @__PURE__ */ new Uint8Array(MAX_NEEDLE);
let loaded = EMPTY;

/** Makes `needle` the one that the other functions look for. */
export function load(needle: Uint8Array): void {
  if (loaded === needle) return;
  for (let i = 0, old = loaded; i < old.length - 1; i++) {
    pairs[pairAt(old, i) >> 3] = places[old[i]!] = 0;
  }
  for (let i = 0; i < needle.length - 1; i++) {
    const first = needle[i]!;
    pairs[pairAt(needle, i) >> 3]! |= 1 << (first & 7);
    earlier[i + 1] = places[first]!;
    places[first] = i + 1;
  }
  loaded = needle;
}

// Constants, which unlike declared functions the engine can inline without a check.

const pairAt = (bytes: Uint8Array, at: number): number => bytes[at]! | (bytes[(at + 1) | 0]! << 8);
/** Its lowest bit tells whether the needle has the pair. */
const pairBit = (pair: number): number => pairs[pair >> 3]! >> (pair & 7);
export const isHit = (bytes: Uint8Array, at: number): boolean =>
  (pairBit(pairAt(bytes, at)) & 1) === 1;

/** Probes from `from` up to `stop`, and so finds each whole needle that ends by then. */
export function probe(bytes: Uint8Array, from: number, stop: number, needle: Uint8Array): number {
  const stride = needle.length - 1;
  for (let at = from + stride - 1; at < stop;) {
    at = skipMisses(bytes, at, stop - 3 * stride, stride);
    for (let left = 4; left > 0 && at < stop; left--, at += stride) {
      const found = isHit(bytes, at) ? lookAt(bytes, from, at, needle) : -1;
      if (found >= 0) return found;
    }
  }
  return -1;
}

/**
 * Passes over blocks in which no needle starts. Memory delivers four distant runs of bytes much
 * faster than one, so each block is probed in four lanes side by side.
 */
export function skipBlocks(bytes: Uint8Array, from: number, needle: Uint8Array): number {
  const stride = needle.length - 1;
  const stop = bytes.length - 2;
  if (stop - from < MIN_BLOCK) return from;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  while (stop - from >= MIN_BLOCK) {
    const lane = ((Math.min(stop - from, BLOCK) / (4 * stride)) | 0) * stride;
    const end = from + lane;
    let at = from + stride - 1;
    for (; (at = skipMissesInLanes(view, at, end, stride, lane)) < end; at += stride) {
      for (let hit = at; hit < at + 4 * lane; hit += lane) {
        if (isHit(bytes, hit) && lookAt(bytes, from, hit, needle) >= 0) return from;
      }
    }
    from += 4 * lane;
  }
  return from;
}

// The two hot loops stand alone, so that the engine keeps their values in registers. "| 0" spares it
// the overflow checks. Each gives the first turn of four probes that has a hit, or else is past `end`.

function skipMisses(bytes: Uint8Array, at: number, end: number, stride: number): number {
  for (at |= 0, end |= 0, stride |= 0; at < end; at = (at + 4 * stride) | 0) {
    const hits =
      pairBit(pairAt(bytes, at)) |
      pairBit(pairAt(bytes, (at + stride) | 0)) |
      pairBit(pairAt(bytes, (at + 2 * stride) | 0)) |
      pairBit(pairAt(bytes, (at + 3 * stride) | 0));
    if (hits & 1) break;
  }
  return at;
}

function skipMissesInLanes(
  view: DataView,
  at: number,
  end: number,
  stride: number,
  lane: number,
): number {
  for (at |= 0, end |= 0, stride |= 0, lane |= 0; at < end; at = (at + stride) | 0) {
    const hits =
      pairBit(view.getUint16(at, true)) |
      pairBit(view.getUint16((at + lane) | 0, true)) |
      pairBit(view.getUint16((at + 2 * lane) | 0, true)) |
      pairBit(view.getUint16((at + 3 * lane) | 0, true));
    if (hits & 1) break;
  }
  return at;
}

/** Tries each start at which the needle would have the byte at `at`. */
export function lookAt(bytes: Uint8Array, from: number, at: number, needle: Uint8Array): number {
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

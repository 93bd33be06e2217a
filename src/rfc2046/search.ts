import { EMPTY, LF } from "../core/bytes.js";
import { native, nativeView } from "../core/native.js";

/** Enough for any legal delimiter. Of a longer one, the start is searched for. */
export const MAX_NEEDLE = 80;

/**
 * For each hashed pair of bytes, one more than its last place in the needle; `earlier` leads on to
 * the other places with that hash. Searches never overlap, so all share one table, and changing the
 * needle costs two writes a byte.
 */
const places = /* @__PURE__ */ new Uint8Array(8192);
const earlier = /* @__PURE__ */ new Uint8Array(MAX_NEEDLE);
let loaded = EMPTY;

function hash(bytes: Uint8Array, at: number): number {
  return (bytes[at]! << 5) ^ bytes[at + 1]!;
}

function load(needle: Uint8Array): void {
  for (let i = 0; i < loaded.length - 1; i++) places[hash(loaded, i)] = 0;
  for (let i = 0; i < needle.length - 1; i++) {
    earlier[i + 1] = places[hash(needle, i)]!;
    places[hash(needle, i)] = i + 1;
  }
  loaded = needle;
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
  if (loaded !== needle) load(needle);
  const stride = needle.length - 1;
  const last = bytes.length - 2;
  let falseHits = 0;
  let probe = from + stride - 1;
  while (probe < last) {
    probe = skipMisses(bytes, probe, stride, last);
    if (probe >= last) break;
    const found = lookAt(bytes, from, probe, needle);
    if (found >= 0) return found;
    // Where most probes hit, as in a run of dashes, the runtime's own search is the faster one.
    if (++falseHits > 16 && native && falseHits * stride * 4 > probe - from && last - probe > 256) {
      const whole = nativeView(native, bytes).indexOf(needle, probe);
      if (whole >= 0) return whole;
      break;
    }
    probe += stride;
  }
  // What is cut off covers the last pair, or is only its LF.
  const found = last >= from ? lookAt(bytes, from, last, needle) : -1;
  return found < 0 && last + 1 >= from && bytes[last + 1] === LF ? last + 1 : found;
}

/** The next probe that hits, or one at or beyond `last`. */
function skipMisses(bytes: Uint8Array, probe: number, stride: number, last: number): number {
  for (const lastOfFour = last - 3 * stride; probe < lastOfFour; probe += 4 * stride) {
    const hits =
      places[hash(bytes, probe)]! |
      places[hash(bytes, probe + stride)]! |
      places[hash(bytes, probe + 2 * stride)]! |
      places[hash(bytes, probe + 3 * stride)]!;
    if (hits !== 0) break;
  }
  while (probe < last && places[hash(bytes, probe)] === 0) probe += stride;
  return probe;
}

/** Tries each start at which the needle would have the probed pair. */
function lookAt(bytes: Uint8Array, from: number, probe: number, needle: Uint8Array): number {
  for (let place = places[hash(bytes, probe)]!; place !== 0; place = earlier[place]!) {
    const start = probe - place + 1;
    if (start < from || bytes[start] !== LF) continue;
    // From the end, where near misses tend to differ.
    let i = Math.min(needle.length, bytes.length - start) - 1;
    while (i > 0 && bytes[start + i] === needle[i]) i--;
    if (i === 0) return start;
  }
  return -1;
}

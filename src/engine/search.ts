import { DASH, LF } from "../core/bytes.js";
import { native, type NativeBytes, nativeView } from "../core/native.js";
import { BLOCK, isHit, load, lookAt, MAX_NEEDLE, probe, skipBlocks } from "./probe.js";

/** Most parts end within this many bytes, before a call into the runtime would pay. */
const NEARBY = 2048;
/** Places must fit 31 bits, for our arithmetic and for `Buffer`'s. */
const MAX_SPAN = 2 ** 30;

/**
 * The first place from `from` on where `needle` stands, whole or cut off by the end of `bytes`; or -1.
 * The needle has 3 to {@link MAX_NEEDLE} bytes, of which the first, and only that, is LF.
 */
export function search(bytes: Uint8Array, from: number, needle: Uint8Array): number {
  if (bytes.length > MAX_SPAN) return searchSpans(bytes, from, needle);
  load(needle);
  const last = bytes.length - 2;
  let found =
    last - from > 2 * NEARBY ? searchLong(bytes, from, needle) : probe(bytes, from, last, needle);
  if (found >= 0 || last + 1 < from) return found;
  // What is cut off covers the last pair, or is only its LF.
  if (last >= from && isHit(bytes, last)) found = lookAt(bytes, from, last, needle);
  return found < 0 && bytes[last + 1] === LF ? last + 1 : found;
}

function searchSpans(bytes: Uint8Array, from: number, needle: Uint8Array): number {
  for (; ; from += MAX_SPAN - MAX_NEEDLE) {
    const found = search(bytes.subarray(from, from + MAX_SPAN), 0, needle);
    if (from + MAX_SPAN >= bytes.length) return found < 0 ? -1 : from + found;
    if (found >= 0 && found + needle.length <= MAX_SPAN) return from + found;
  }
}

/** Finds each whole needle. The faster ways cost more to start, so they wait until a part proves long. */
function searchLong(bytes: Uint8Array, from: number, needle: Uint8Array): number {
  const stop = bytes.length - 2;
  // A part that goes on at a chunk's start has shown itself to be a long one.
  const isNew = from >= MAX_NEEDLE;
  if (isNew) {
    const found = probe(bytes, from, from + NEARBY, needle);
    if (found >= 0) return found;
    from += NEARBY - needle.length;
  }
  if (native) {
    const view = nativeView(native, bytes);
    from = firstChance(view, from, needle);
    if (from < 0) return -1;
    if (startsInDashes(bytes, from)) return view.indexOf(needle, from);
  }
  if (isNew) {
    // Lanes would run into the parts that follow.
    const found = probe(bytes, from, Math.min(from + BLOCK, stop), needle);
    if (found >= 0 || from + BLOCK >= stop) return found;
    from += BLOCK - needle.length;
  }
  return probe(bytes, skipBlocks(bytes, from, needle), stop, needle);
}

/**
 * The runtime finds a single byte at the speed of memory, and no whole needle can stand before the
 * first of each of its bytes. So base64, which has no dash, is passed over in one call.
 */
function firstChance(bytes: NativeBytes, from: number, needle: Uint8Array): number {
  for (let turn = 0; turn < 3; turn++) {
    const place = turn < 2 ? 1 - turn : needle.length - 1;
    const first = bytes.indexOf(needle[place]!, from + place);
    if (first < 0) return -1;
    from = first - place;
  }
  return from;
}

/** Among dashes every probe hits, and has many places to try. */
function startsInDashes(bytes: Uint8Array, from: number): boolean {
  let dashes = 0;
  for (let at = Math.min(from + 256, bytes.length - 1); at > from; at -= 31) {
    if (bytes[at] === DASH) dashes++;
  }
  return dashes > 5;
}

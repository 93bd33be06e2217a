import { CR, LF, QUOTE } from "../core/bytes.js";
import { type Decode, platformCharsets } from "../core/charset.js";
import { decodeUtf8, fromByteString, toByteString } from "../core/text.js";
import { readContentType } from "../rfc2045/parse.js";
import { type DeclaredType, EntryHead } from "./entry-head.js";

const NAME = /* @__PURE__ */ fromByteString('Content-Disposition: form-data; name="');
const FILENAME = /* @__PURE__ */ fromByteString('; filename="');
const TYPE = /* @__PURE__ */ fromByteString("Content-Type: ");
const PERCENT = 0x25;
/** Longer values take the general path, which holds them to the limit as it goes. */
const MAX_VALUE = 512;

interface KnownType extends DeclaredType {
  readonly bytes: Uint8Array;
  /** For the type's own charset. */
  readonly decode: Decode | undefined;
}

/** Uploads use few types, and a type is immutable, so each is parsed once. */
const knownTypes = /* @__PURE__ */ new Map<string, KnownType>();
const MAX_KNOWN_TYPES = 64;
let lastType: KnownType | undefined;

/**
 * Recognises, straight from the bytes, the header block that browsers, curl and most libraries write:
 *
 *     Content-Disposition: form-data; name="…"[; filename="…"]
 *     [Content-Type: …]
 *
 * It is correct because it only ever declines. It accepts these exact spellings, with values that
 * need no unescaping and a type without a defect; for such a block the general path has nothing to
 * report or decide. A property test holds the two equal.
 */
export class UsualHead {
  /** The decoder for text that names no charset. */
  fallback: Decode;
  /** What the last `match` found, until it is taken. */
  #found: EntryHead | undefined;

  constructor(fallback: Decode) {
    this.fallback = fallback;
  }

  take(): EntryHead | undefined {
    const found = this.#found;
    this.#found = undefined;
    return found;
  }

  /** The end of the block that starts at `start`, or -1. */
  match(bytes: Uint8Array, start: number): number {
    if (!standsAt(bytes, start, NAME)) return -1;
    const nameStart = start + NAME.length;
    const nameEnd = closingQuote(bytes, nameStart);
    if (nameEnd <= nameStart) return -1;

    let at = nameEnd + 1;
    let filename: string | undefined;
    if (standsAt(bytes, at, FILENAME)) {
      const end = closingQuote(bytes, at + FILENAME.length);
      if (end < 0) return -1;
      filename = decodeUtf8(bytes, at + FILENAME.length, end);
      at = end + 1;
    }
    if (!endsLine(bytes, at)) return -1;
    at += 2;

    let type: KnownType | undefined;
    if (standsAt(bytes, at, TYPE)) {
      type = typeAt(bytes, at + TYPE.length);
      if (!type) return -1;
      at += TYPE.length + type.bytes.length + 2;
    }
    if (!endsLine(bytes, at)) return -1;

    const name = decodeUtf8(bytes, nameStart, nameEnd);
    if (name.includes("\ufffd") || filename?.includes("\ufffd")) return -1;
    this.#found = new EntryHead(name, filename, type, type?.decode ?? this.fallback);
    return at + 2;
  }
}

function standsAt(bytes: Uint8Array, at: number, expected: Uint8Array): boolean {
  if (at + expected.length > bytes.length) return false;
  for (let i = 0; i < expected.length; i++) if (bytes[at + i] !== expected[i]) return false;
  return true;
}

function endsLine(bytes: Uint8Array, at: number): boolean {
  return at + 1 < bytes.length && bytes[at] === CR && bytes[at + 1] === LF;
}

/** The quote that ends a value without escapes or line ends, or -1. */
function closingQuote(bytes: Uint8Array, at: number): number {
  for (const limit = Math.min(bytes.length, at + MAX_VALUE); at < limit; at++) {
    const byte = bytes[at]!;
    if (byte === QUOTE) return at;
    if (byte === PERCENT || byte === CR || byte === LF) break;
  }
  return -1;
}

/** The type that fills the rest of the line, if it is flawless and no multipart. */
function typeAt(bytes: Uint8Array, start: number): KnownType | undefined {
  if (
    lastType &&
    standsAt(bytes, start, lastType.bytes) &&
    endsLine(bytes, start + lastType.bytes.length)
  ) {
    return lastType;
  }
  const limit = Math.min(bytes.length, start + MAX_VALUE);
  let end = start;
  while (end < limit && bytes[end]! >= 0x20 && bytes[end]! < 0x7f) end++;
  if (!endsLine(bytes, end)) return undefined;
  const text = toByteString(bytes, start, end);
  return (lastType = knownTypes.get(text) ?? learn(text));
}

function learn(text: string): KnownType | undefined {
  let defects = 0;
  const type = readContentType(text, { report: () => defects++, charsets: platformCharsets });
  if (!type || defects > 0 || type.type === "multipart") return undefined;
  const charset = type.parameters.get("charset");
  const decode = charset === undefined ? undefined : platformCharsets(charset);
  if (charset !== undefined && !decode) return undefined;
  if (knownTypes.size === MAX_KNOWN_TYPES) knownTypes.clear();
  const known = { type, text, bytes: fromByteString(text), decode };
  knownTypes.set(text, known);
  return known;
}

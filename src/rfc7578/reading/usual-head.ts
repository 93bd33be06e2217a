import { CR, EMPTY, LF, QUOTE } from "../../core/bytes.js";
import { type Decode, platformCharsets } from "../../core/charset.js";
import { decodeUtf8, toByteString } from "../../core/text.js";
import { readContentType } from "../../rfc2045/parse.js";
import { type DeclaredType, EntryHead } from "../entry-head.js";
import { Literal } from "./literal.js";

const NAME = /* @__PURE__ */ new Literal('Content-Disposition: form-data; name="');
const FILENAME = /* @__PURE__ */ new Literal('; filename="');
const TYPE = /* @__PURE__ */ new Literal("Content-Type: ");
const PERCENT = 0x25;
/** Longer values take the general path, which holds them to the limit as it goes. */
const MAX_VALUE = 512;

interface KnownType extends DeclaredType {
  /** Its text and the line end. */
  readonly line: Literal;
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

  #bytes = EMPTY;
  /** The same memory as `#bytes`. */
  #words: DataView | undefined;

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
    const size = bytes.length;
    if (start + NAME.length > size) return -1;
    if (bytes !== this.#bytes) this.#words = new DataView(bytes.buffer, bytes.byteOffset, size);
    this.#bytes = bytes;
    const words = this.#words!;

    if (!NAME.standsAt(words, size, start)) return -1;
    const nameStart = start + NAME.length;
    valueBits = 0;
    const nameEnd = closingQuote(bytes, nameStart);
    if (nameEnd <= nameStart) return -1;

    let at = nameEnd + 1;
    let filename: string | undefined;
    if (FILENAME.standsAt(words, size, at)) {
      const end = closingQuote(bytes, at + FILENAME.length);
      if (end < 0) return -1;
      filename = decodeUtf8(bytes, at + FILENAME.length, end);
      at = end + 1;
    }
    if (!endsLine(bytes, at)) return -1;
    at += 2;

    let type: KnownType | undefined;
    if (TYPE.standsAt(words, size, at)) {
      at += TYPE.length;
      type = lastType?.line.standsAt(words, size, at) ? lastType : typeAt(bytes, at);
      if (!type) return -1;
      at += type.line.length;
    }
    if (!endsLine(bytes, at)) return -1;

    const name = decodeUtf8(bytes, nameStart, nameEnd);
    // Only bytes beyond ASCII can be invalid UTF-8.
    if (valueBits > 0x7f && `${name}${filename ?? ""}`.includes("\ufffd")) return -1;
    this.#found = new EntryHead(name, filename, type, type?.decode ?? this.fallback);
    return at + 2;
  }
}

function endsLine(bytes: Uint8Array, at: number): boolean {
  return at + 1 < bytes.length && bytes[at] === CR && bytes[at + 1] === LF;
}

/** All bits of the bytes that `closingQuote` has passed. */
let valueBits = 0;

/** The quote that ends a value without escapes or line ends, or -1. */
function closingQuote(bytes: Uint8Array, at: number): number {
  let bits = 0;
  for (const limit = Math.min(bytes.length, at + MAX_VALUE); at < limit; at++) {
    const byte = bytes[at]!;
    if (byte > PERCENT) {
      bits |= byte;
    } else if (byte === QUOTE) {
      valueBits |= bits;
      return at;
    } else if (byte === PERCENT || byte === CR || byte === LF) {
      break;
    }
  }
  return -1;
}

/** The type that fills the rest of the line, if it is flawless and no multipart. */
function typeAt(bytes: Uint8Array, start: number): KnownType | undefined {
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
  const known = { type, text, line: new Literal(`${text}\r\n`), decode };
  knownTypes.set(text, known);
  return known;
}

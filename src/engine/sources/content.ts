import {
  asBytes,
  type Decode,
  decodeUtf8,
  encodeUtf8,
  misuse,
  quote,
  utf8Length,
} from "../../core/internal.js";
import { holdStream } from "./held-stream.js";
import { isNodeReadable } from "./node-feed.js";
import { type ByteStream, discardStream, isByteStream, isStreamable } from "./streams.js";

/** Content that can be opened again for each read, as a `Blob` can. */
export interface ReplayableContent {
  /** In bytes. With it, a body knows its length; a read fails if it turns out wrong. */
  readonly size?: number | undefined;
  stream(): ByteStream;
}

/**
 * What a part holds. A string is sent as UTF-8. Bytes are not copied. A stream or async iterable can
 * be sent only once.
 */
export type Content =
  | string
  | Uint8Array
  | ArrayBuffer
  | Blob
  | ReplayableContent
  | ReadableStream<Uint8Array>
  | AsyncIterable<Uint8Array>;

/** Checks content as it is handed over. */
export function adoptContent(content: unknown): void {
  if (typeof content === "string" || asBytes(content)) return;
  if (typeof content !== "object" || content === null || !isContent(content)) {
    throw misuse(
      `Content must be a string, bytes, a Blob, { size, stream() } or a stream, not ${quote(content)}.`,
    );
  }
  const size = contentSize(content as Content);
  if (size !== undefined && !(Number.isSafeInteger(size) && size >= 0)) {
    throw misuse(`The size of content must be a whole number of bytes, not ${quote(size)}.`);
  }
  holdStream(existingStream(content), false);
}

/** The source of a function that only returns a variable or a property, like `() => file.stream`. */
const ONLY_RETURNS = /^[\w\s]*\(\)\s*(?:=>\s*)?(?:\{\s*return\s+)?[\w$.#?[\]]+[;\s}]*$/;

/**
 * The stream that content is or stands for, if it is there before its turn. A `stream()` that may
 * open something must not be called ahead, or a thousand files would be open at once. But the stream
 * of `() => stream` is open already, and its error would end the process. Only the function's source
 * tells the two apart.
 */
export function existingStream(content: object): unknown {
  if (!isStreamable(content)) return content;
  if (content instanceof Blob || !ONLY_RETURNS.test(content.stream.toString())) return undefined;
  try {
    const streams = [content.stream(), content.stream()] as object[];
    if (streams[0] === streams[1]) return streams[0];
    // The property is a getter that opens a stream each time.
    streams.forEach(discardStream);
  } catch {
    // The variable may be set by the time of its turn.
  }
  return undefined;
}

function isContent(value: object): boolean {
  if (Array.isArray(value))
    return value.every((chunk) => typeof chunk === "string" || asBytes(chunk));
  return isStreamable(value) || isByteStream(value);
}

/** The bytes of content that is in memory. */
export function contentBytes(content: Content): Uint8Array | undefined {
  return typeof content === "string" ? encodeUtf8(content) : asBytes(content);
}

export function contentText(content: Content, decode: Decode): string {
  if (typeof content === "string") return content;
  const bytes = asBytes(content);
  if (bytes) return decode(bytes);
  throw notInMemory("Read the content itself instead of calling text().");
}

export function contentSize(content: Content): number | undefined {
  if (typeof content === "string") return utf8Length(content);
  const bytes = asBytes(content);
  if (bytes) return bytes.length;
  if (!isStreamable(content)) return undefined;
  // A Body calls it `length`.
  const { size, length } = content as { size?: number; length?: number };
  return size ?? length;
}

/** The type that a `Blob`, a `Body` or a streamed part declares. */
export function declaredType(content: Content): string | undefined {
  if (typeof content === "string") return undefined;
  const { type, contentType } = content as { type?: unknown; contentType?: { toString(): string } };
  const declared = type ?? contentType?.toString();
  return typeof declared === "string" && declared !== "" ? declared : undefined;
}

/** The name that a `File` or the like has for itself. */
export function ownFilename(content: unknown): string | undefined {
  const named = Object(content) as { name?: unknown; filename?: unknown };
  // A streamed entry's `name` is its field's.
  const name = "filename" in named ? named.filename : named.name;
  return typeof name === "string" ? name : streamFilename(content);
}

/** The last segment of a file stream's path. The `path` of a request is that of its URL. */
export function streamFilename(content: unknown): string | undefined {
  const stream = Object(existingStream(Object(content) as object)) as { path?: unknown };
  if (!isNodeReadable(stream) || stream.method) return undefined;
  const bytes = asBytes(stream.path);
  const path = bytes ? decodeUtf8(bytes) : stream.path;
  if (typeof path !== "string") return undefined;
  const { process } = globalThis as { process?: { platform?: string } };
  return (process?.platform === "win32" ? /[^/\\]+$/ : /[^/]+$/).exec(path)?.[0];
}

export function notInMemory(instead: string): Error {
  return misuse(`Some content is a Blob or a stream. ${instead}`, "content-not-in-memory");
}

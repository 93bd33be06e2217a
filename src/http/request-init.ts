import { type Body, notInMemory, RenderedBody, toWebStream } from "../engine/internal.js";
import { MimeError, misuse } from "../core/internal.js";
import { expectBody } from "./body-headers.js";
import { isNode, requestStreaming } from "./platform.js";

/** Options for `fetch` that send a body, and send it from its start each time that they are used. */
export interface BodyRequestInit extends RequestInit {
  method: string;
  /** With names in lower case. */
  headers: Record<string, string>;
  /** Bytes, a `Blob`, an async iterable or a stream, as suits the body and the runtime. */
  body: NonNullable<RequestInit["body"]>;
  duplex: "half";
  redirect: "manual" | "error";
}

/** A body up to this size may be copied in memory, by us or by `fetch`. */
const SMALL_BODY = 16_777_216;

/**
 * The options with which `fetch` or `new Request` posts a body in flat memory. They follow no redirect.
 *
 * @throws In a browser, `content-not-in-memory` if the body holds a stream.
 * @example
 * ```ts
 * await fetch(url, { ...toRequestInit(render({ file })), method: "PUT" });
 * ```
 */
export function toRequestInit(body: Body): BodyRequestInit {
  expectBody(body);
  const bytes = smallBytes(body);
  if (bytes) return wholeInit(body, bytes);
  if (requestStreaming() !== "none") return streamedInit(body, body);
  const blob = body instanceof RenderedBody ? body.blobSync() : undefined;
  if (blob) return wholeInit(body, blob);
  throw notInMemory("A browser cannot send a stream: use upload, or send await body.blob().");
}

/** The bytes of a small body that is all in memory, which every runtime sends with their length. */
export function smallBytes(body: Body): Uint8Array<ArrayBuffer> | undefined {
  if (!isSmall(body)) return undefined;
  try {
    return body.bytesSync();
  } catch (error) {
    if (error instanceof MimeError && error.code === "content-not-in-memory") return undefined;
    throw error;
  }
}

export function wholeInit(body: Body, content: BodyRequestInit["body"]): BodyRequestInit {
  const { headers } = body;
  return { method: "POST", headers, body: content, duplex: "half", redirect: "manual" };
}

/** `chunks` are those of `body`, and start again with each iteration. */
export function streamedInit(body: Body, chunks: AsyncIterable<Uint8Array>): BodyRequestInit {
  // Unlike a stream, this is not used up by a request, so it survives being copied and retried.
  const iterable = {
    [Symbol.asyncIterator]: () => chunks[Symbol.asyncIterator](),
    [Symbol.toPrimitive]() {
      throw misuse("The body is an async iterable, not text. Pass it to the platform's own fetch.");
    },
  };
  const init = wholeInit(body, iterable as unknown as BodyInit);
  if (isNode()) {
    // Node keeps a copy of all that it streams, unless a redirect is an error.
    if (!isSmall(body)) init.redirect = "error";
    // Node 24 would answer a 401 by sending the body again, and fail since it is a stream
    // (nodejs/undici#5018). It has no cookies or stored passwords that this could leave out.
    init.credentials = "omit";
  }
  if (requestStreaming() === "iterable") return init;
  return Object.defineProperty(init, "body", { get: () => toWebStream(chunks, body.length) });
}

function isSmall(body: Body): boolean {
  return (body.length ?? Infinity) <= SMALL_BODY;
}

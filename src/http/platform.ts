/** What this runtime's `fetch` can send: async iterables and streams, only streams, or neither. */
export type Streaming = "iterable" | "stream" | "none";

let streaming: Streaming | undefined;

/** Asks `Request` itself, since globals mislead: Electron has `process`, and jsdom has `window`. */
export function requestStreaming(): Streaming {
  return (streaming ??= probe());
}

function probe(): Streaming {
  const { headers } = new Request("http://localhost/", {
    method: "POST",
    headers: { "content-length": "0" },
    body: { [Symbol.asyncIterator]: () => ({ next: () => Promise.resolve({ done: true }) }) },
    duplex: "half",
  } as unknown as RequestInit);
  // Only browsers drop this header. Those that stream at all need HTTP/2, and send no length.
  if (!headers.has("content-length")) return "none";
  // A body of an unknown kind is turned into a string, which has a type.
  return headers.has("content-type") ? "stream" : "iterable";
}

/** Whether `fetch` is Node's own, which has ways that the runtimes that imitate Node do not. */
export function isNode(): boolean {
  const runtime = globalThis as { process?: { versions?: Record<string, string | undefined> } };
  const versions = runtime.process?.versions;
  const isImitation = "Bun" in runtime || "Deno" in runtime || "WebSocketPair" in runtime;
  return versions?.node !== undefined && !isImitation;
}

/** Waits for a turn of Node's event loop. A timer would cost a millisecond. */
export function turnOnNode(): Promise<void> | undefined {
  const { setImmediate } = globalThis as { setImmediate?: (callback: () => void) => unknown };
  return isNode() && setImmediate ? new Promise((resolve) => setImmediate(resolve)) : undefined;
}

/** Node tells of a refused redirect only in the text of a cause. */
export function isRefusedRedirect(error: unknown): boolean {
  return causeOf(error) === "unexpected redirect";
}

/** Node 20 and 22 use up bytes in sending them, and so fail when they follow a 307 or 308. */
export function isUsedUpBody(error: unknown): boolean {
  return causeOf(error).includes("detached ArrayBuffer");
}

function causeOf(error: unknown): string {
  return String((error as { cause?: { message?: unknown } } | undefined)?.cause?.message);
}

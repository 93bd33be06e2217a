import { PassThrough, type Readable } from "node:stream";
import { isLastOnConnection } from "../engine/internal.js";
import { attempt } from "./callbacks.js";
import type { Options, Request } from "./types.js";

export function hasMultipartBody({ headers }: Request): boolean {
  const hasBody =
    headers["transfer-encoding"] !== undefined || !Number.isNaN(Number(headers["content-length"]));
  return hasBody && /^\s*multipart\/[^\s;]/i.test(headers["content-type"] ?? "");
}

/** Tells of a client that has left, even while nothing is being read. */
export function watchClient(request: Request, onGone: (error: unknown) => void): void {
  const onClose = (): void => {
    if (!request.readableEnded) onGone(new Error("Request closed"));
  };
  // These stay, as an error without a listener would end the process.
  request.on("error", (error?: Error) => onGone(error ?? new Error("Request error")));
  request.on("aborted", () => onGone(new Error("Request aborted")));
  request.on("close", onClose);
}

/**
 * The stream for the parser. After a failure the parser destroys any stream but a server's request, and
 * holds its error back until the last request of a connection has ended. So those go through a pipe.
 */
export function openBody(
  request: Request,
  options: Options,
  fail: (error: unknown) => void,
): Readable {
  const isKeptAlive =
    typeof request.method === "string" &&
    !isLastOnConnection(request.headers.connection, request.httpVersion);
  if (isKeptAlive && !options.streamHandler) return request;
  const body = new PassThrough({ highWaterMark: options.highWaterMark || undefined });
  body.on("error", fail);
  if (options.streamHandler) attempt(() => options.streamHandler?.(request, body), fail);
  else if (request.destroyed && !request.readableEnded) fail(new Error("Request closed"));
  else request.pipe(body);
  return body;
}

/** Discards the rest of a request. Many clients read no answer until they have sent everything. */
export function drain(request: Request): Promise<void> | undefined {
  if (!request.readable || request.destroyed) return undefined;
  return new Promise((resolve) => {
    request.once("end", resolve);
    // Unlike `resume`, this works whatever else listens to the request or has paused it.
    request.on("readable", () => {
      while (request.read() !== null);
    });
  });
}

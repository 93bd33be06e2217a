import { isLastOnConnection, linger } from "./linger.js";

/** The part of a server's `IncomingMessage` that we use. Imitations may lack what is optional. */
interface NodeRequest {
  on(event: string, listener: (value: unknown) => void): unknown;
  resume(): unknown;
  readonly destroyed?: boolean;
  readonly complete?: boolean;
  readonly httpVersion?: string;
  readonly headers?: Readonly<Record<string, unknown>>;
  readonly socket?: { readonly bytesRead: number; end(): unknown; destroySoon?: () => void };
}

/** Whether a Node stream is a server's request, or an HTTP/2 stream that a server is to answer. */
export function isNodeRequest(stream: object): boolean {
  return typeof (stream as { method?: unknown }).method === "string" || "respond" in stream;
}

/**
 * Throws away the rest. Destroying the request would close the socket before the answer is out, and
 * many clients read no answer until they have sent everything.
 */
export function drainNodeRequest(request: NodeRequest): Promise<void> | undefined {
  request.resume();
  if (!wouldBeCutOff(request)) return undefined;
  let bytes = 0;
  request.on("data", (chunk) => (bytes += (chunk as Uint8Array).length));
  const rest = linger(ending(request), () => bytes);
  // Not every caller can wait: a relay answers as soon as its own upload has failed.
  delayClose(request, () => rest);
  return rest;
}

/** Leaves a request unread, for its handler to read in another way or to answer at once. */
export function leaveNodeRequest(request: NodeRequest): void {
  if (!wouldBeCutOff(request)) return;
  delayClose(request, async () => {
    request.resume();
    // Node drops the body of an answered request unseen, so only the socket shows it arriving.
    if (wouldBeCutOff(request)) await linger(ending(request), () => request.socket?.bytesRead ?? 0);
  });
}

function wouldBeCutOff({ complete, destroyed, headers, httpVersion }: NodeRequest): boolean {
  return complete === false && !destroyed && isLastOnConnection(headers?.connection, httpVersion);
}

function ending(request: NodeRequest): Promise<unknown> {
  return new Promise((resolve) => {
    request.on("end", resolve);
    request.on("close", resolve);
  });
}

/** Node calls `destroySoon` behind the last answer. This closes in two stages instead. */
function delayClose({ socket }: NodeRequest, rest: () => Promise<void>): void {
  const close = socket?.destroySoon?.bind(socket);
  if (!socket || !close) return;
  socket.destroySoon = () => {
    socket.end();
    void rest().then(close);
  };
}

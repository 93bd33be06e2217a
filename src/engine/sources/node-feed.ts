import type { ChunkCheck } from "../../core/internal.js";
import { closedEarly, type Feed } from "./feed.js";
import { drainNodeRequest, isNodeRequest } from "./node-request.js";

/** The part of Node's `Readable` and `IncomingMessage` that we use, so that nothing is imported. */
export interface NodeReadable {
  on(event: string, listener: (value: unknown) => void): unknown;
  off(event: string, listener: (value: unknown) => void): unknown;
  pause(): unknown;
  resume(): unknown;
  read(): unknown;
  listenerCount(event: string): number;
  destroy(): unknown;
  readonly destroyed?: boolean;
  readonly errored?: unknown;
  readonly readableEnded?: boolean;
  readonly readableDidRead?: boolean;
  /** In HTTP/2, a request that the client has cancelled ends as if it were whole, but for this. */
  readonly aborted?: boolean;
  readonly method?: string | null;
}

export function isNodeReadable(value: object): value is NodeReadable {
  const stream = value as Partial<NodeReadable>;
  return typeof stream.on === "function" && typeof stream.pause === "function";
}

/** Lets go of a stream before its end, as {@link Feed.release} does. */
export function releaseNodeStream(stream: NodeReadable): Promise<void> | undefined {
  if (isNodeRequest(stream)) return drainNodeRequest(stream);
  stream.destroy();
  return undefined;
}

/** The stream is paused once this much waits to be taken. */
const HIGH_WATER = 65_536;

/** Reads through `data` events, which cost a seventh of the stream's async iterator. */
export class NodeFeed implements Feed {
  readonly #stream: NodeReadable;
  readonly #check: ChunkCheck;
  readonly #mustPull: boolean;
  #queue: Uint8Array[] = [];
  #queued = 0;
  #flowing = false;
  #ended = false;
  #failure: { readonly error: unknown } | undefined;
  #wake: (() => void) | undefined;

  constructor(stream: NodeReadable, check: ChunkCheck) {
    this.#stream = stream;
    this.#check = check;
    // Never removed: an error after we have left would otherwise end the process.
    stream.on("error", this.#onError);
    stream.on("close", this.#onClose);
    stream.on("end", this.#onEnd);
    stream.on("data", this.#onData);
    // Someone else's listener keeps the stream from flowing. Then `read` brings the data events.
    this.#mustPull = stream.listenerCount("readable") > 0;
    if (this.#mustPull) stream.on("readable", this.#pull);
    if (stream.destroyed) this.#onClose();
  }

  take(): Uint8Array | null | undefined {
    const chunk = this.#queue.shift();
    if (chunk) {
      this.#queued -= chunk.length;
      return chunk;
    }
    if (this.#failure) throw this.#failure.error;
    return this.#ended ? null : undefined;
  }

  wait(wake: () => void): void {
    this.#wake = wake;
    if (this.#mustPull) queueMicrotask(this.#pull);
    if (this.#flowing) return;
    this.#flowing = true;
    this.#stream.resume();
  }

  release(): Promise<void> | undefined {
    const stream = this.#stream;
    this.#queue = [];
    this.#wake = undefined;
    if (this.#ended) return undefined;
    stream.off("data", this.#onData);
    stream.off("end", this.#onEnd);
    stream.off("close", this.#onClose);
    if (this.#mustPull) stream.off("readable", this.#pull);
    return releaseNodeStream(stream);
  }

  readonly #pull = (): void => {
    if (this.#wake) this.#stream.read();
  };

  readonly #onData = (value: unknown): void => {
    if (this.#failure) return;
    try {
      const chunk = this.#check(value);
      this.#queue.push(chunk);
      this.#queued += chunk.length;
    } catch (error) {
      this.#failure = { error };
    }
    this.#notify();
    if (this.#queued >= HIGH_WATER || this.#queue.length >= 64) {
      this.#flowing = false;
      this.#stream.pause();
    }
  };

  readonly #onEnd = (): void => {
    if (this.#stream.aborted) return this.#onClose();
    this.#ended = true;
    this.#notify();
  };

  readonly #onError = (error: unknown): void => {
    if (!this.#ended) this.#failure ??= { error };
    this.#notify();
  };

  readonly #onClose = (): void => {
    if (!this.#ended) this.#onError(this.#stream.errored ?? closedEarly());
  };

  #notify(): void {
    const wake = this.#wake;
    this.#wake = undefined;
    wake?.();
  }
}

import type { FastifyReply } from "fastify";
import { MimeError, misuse } from "../core/internal.js";

/**
 * How long a handler keeps its files after its client has gone. Fastify does not tell when a handler
 * ends without an answer.
 */
const GRACE_MS = 60_000;

/** Tells when a request's body is of no more use, and when its files are. */
export class Exchange {
  /** Fires once the answer is out or the client has gone. */
  readonly signal: AbortSignal;
  /** Fulfilled once, besides, the handler has answered or has had its time to. */
  readonly over: Promise<void>;
  #end!: () => void;
  #isAnswered = false;
  #timer: NodeJS.Timeout | undefined;

  constructor({ raw }: FastifyReply) {
    const controller = new AbortController();
    this.signal = controller.signal;
    this.over = new Promise((resolve) => (this.#end = resolve));
    const close = (): void => {
      // A hijacked reply is sent without the hook that calls `answer`.
      const isAnswered = this.#isAnswered || raw.headersSent;
      controller.abort(isAnswered ? answeredAlready() : clientGone());
      if (isAnswered) this.end();
      else this.#timer = setTimeout(() => this.end(), GRACE_MS).unref();
    };
    // In HTTP/2 it is the response's stream that closes.
    const { stream = raw } = raw as { stream?: { destroyed: boolean } };
    if (stream.destroyed) close();
    else raw.once("close", close);
  }

  /** The handler has given its answer, which may still be read from a file. */
  answer(): void {
    this.#isAnswered = true;
    if (this.signal.aborted) this.end();
  }

  end(): void {
    clearTimeout(this.#timer);
    this.#end();
  }
}

function clientGone(): MimeError {
  return new MimeError("truncated", "The connection was closed before the form was read.");
}

function answeredAlready(): MimeError {
  return misuse("The request was answered, and the rest of its body dropped.", "body-consumed");
}

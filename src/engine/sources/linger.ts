/**
 * Node closes a connection without keep-alive right behind the answer. A client that is still sending
 * then gets a reset in its place (RFC 9112 §9.6), so the rest of such a request has to be waited for.
 */

const TICK_MS = 500;
/** Ten seconds in all, and two without a byte. Ticks do not pile up while the event loop is blocked. */
const MOST_TICKS = 20;
const MOST_QUIET_TICKS = 4;
const MOST_BYTES = 268_435_456;

/** Whether a message's connection ends with it (RFC 9112 §9.3). */
export function isLastOnConnection(connection: unknown, httpVersion?: string): boolean {
  const options = String(connection);
  return /\bclose\b/i.test(options) || (httpVersion === "1.0" && !/\bkeep-alive\b/i.test(options));
}

/** Throws away the rest of a body. It reports the size of each chunk, and then the end. */
export type Drain = (onChunk: (size: number) => void, onEnd: () => void) => void;

/** Starts `drain`, and waits until it ends or a bound is reached. It goes on beyond the bound. */
export function linger(drain: Drain): Promise<void> {
  return new Promise((resolve) => {
    let bytes = 0;
    let ticks = 0;
    let quietTicks = 0;
    const stop = (): void => {
      clearInterval(timer);
      resolve();
    };
    const timer = setInterval(() => {
      if (++ticks === MOST_TICKS || ++quietTicks === MOST_QUIET_TICKS) stop();
    }, TICK_MS);
    drain((size) => {
      quietTicks = 0;
      if ((bytes += size) > MOST_BYTES) stop();
    }, stop);
  });
}

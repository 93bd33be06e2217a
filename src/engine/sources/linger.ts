/**
 * Node closes a connection without keep-alive right behind the answer. A client that is still sending
 * then gets a reset in its place (RFC 9112 §9.6), so the rest of such a request has to be waited for.
 */

const TICK_MS = 100;
/** Ten seconds in all, and two without a byte. Ticks do not pile up while the event loop is blocked. */
const MOST_TICKS = 100;
const MOST_QUIET_TICKS = 20;
const MOST_BYTES = 268_435_456;

/** Whether a message's connection ends with it (RFC 9112 §9.3). */
export function isLastOnConnection(connection: unknown, httpVersion?: string): boolean {
  const options = String(connection);
  return /\bclose\b/i.test(options) || (httpVersion === "1.0" && !/\bkeep-alive\b/i.test(options));
}

/** Waits for the `end` of a body, or for a bound. `count` gives a number that grows by its bytes. */
export function linger(end: Promise<unknown>, count: () => number): Promise<void> {
  return new Promise((resolve) => {
    const first = count();
    let last = first;
    let ticks = 0;
    let quietTicks = 0;
    const stop = (): void => {
      clearInterval(timer);
      resolve();
    };
    const timer = setInterval(() => {
      quietTicks = count() === last ? quietTicks + 1 : 0;
      last = count();
      if (++ticks === MOST_TICKS || quietTicks === MOST_QUIET_TICKS || last - first > MOST_BYTES)
        stop();
    }, TICK_MS);
    void end.then(stop);
  });
}

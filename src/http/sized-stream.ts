import { toWebStream } from "../core/streams.js";

/** A stream of `chunks` from which workerd, which ignores the header, derives a Content-Length. */
export function toSizedStream(
  chunks: AsyncIterable<Uint8Array>,
  length: number | undefined,
): ReadableStream<Uint8Array> {
  let reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  // Opened at the first read, since a hook may look at a request's body without sending it.
  const open = (): ReadableStreamDefaultReader<Uint8Array> =>
    (reader ??= toWebStream(chunks).getReader());
  let cancelled = false;
  const source: UnderlyingDefaultSource<Uint8Array> & { expectedLength: number | undefined } = {
    expectedLength: length,
    async pull(controller) {
      const step = await open().read();
      if (cancelled) return;
      if (step.done) controller.close();
      else controller.enqueue(step.value);
    },
    cancel() {
      cancelled = true;
      return open().cancel();
    },
  };
  return new ReadableStream(source, { highWaterMark: 0 });
}

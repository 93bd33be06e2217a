import { ByteBuilder } from "../../core/bytes.js";
import type { LimitName } from "../../core/error.js";
import { limitExceeded } from "../../core/limits.js";
import type { ReadOptions } from "../reading/context.js";
import { Pump } from "./pump.js";
import { describeSource, type Source } from "./source.js";

/** The chunks of a source, with the caller's signal and progress reports. Its end releases the source. */
export async function* sourceChunks(
  source: Source,
  options: Pick<ReadOptions, "signal" | "onProgress">,
): AsyncGenerator<Uint8Array> {
  let wake: (() => void) | undefined;
  const pump = new Pump(source, describeSource(source).total, options, () => wake?.());
  try {
    for (let chunk = pump.take(); chunk !== null; chunk = pump.take()) {
      if (chunk) yield chunk;
      else await new Promise<void>((resolve) => pump.wait((wake = resolve)));
    }
  } finally {
    await pump.release();
  }
}

/** Passes chunks on until there are more bytes than `limit` allows. `what` is like "A part". */
export async function* bounded(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  limit: LimitName,
  maxBytes: number,
  what: string,
): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const chunk of chunks) {
    if ((size += chunk.length) > maxBytes)
      throw limitExceeded(limit, maxBytes, `${what} is larger`);
    yield chunk;
  }
}

export async function gather(chunks: AsyncIterable<Uint8Array>): Promise<Uint8Array<ArrayBuffer>> {
  const gathered = new ByteBuilder();
  for await (const chunk of chunks) gathered.append(chunk);
  return gathered.exact();
}

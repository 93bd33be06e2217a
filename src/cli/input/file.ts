import { open } from "node:fs/promises";
import type { Readable } from "node:stream";
import type { Progress } from "../../engine/sources/source.js";
import { cannot } from "../../node/file-error.js";
import type { Terminal } from "../terminal.js";

/** Lends the bytes of a file, or for "-" those of standard input, to `use`. */
export async function withFile(
  file: string,
  terminal: Terminal,
  use: (chunks: AsyncIterable<Uint8Array>) => Promise<void>,
  onProgress?: (progress: Progress) => void,
): Promise<void> {
  const fail = cannot("read", file === "-" ? "standard input" : file);
  const handle = file === "-" ? undefined : await open(file).catch(fail);
  const stream: Readable = handle?.createReadStream({ highWaterMark: 262_144 }) ?? terminal.stdin;

  async function* read(): AsyncGenerator<Uint8Array> {
    try {
      const stats = await handle?.stat();
      const total = stats?.isFile() ? stats.size : undefined;
      let loaded = 0;
      for await (const chunk of stream as AsyncIterable<Uint8Array>) {
        loaded += chunk.length;
        onProgress?.({ loaded, total });
        yield chunk;
      }
    } catch (error) {
      fail(error);
    }
  }

  try {
    await use(read());
  } finally {
    stream.destroy();
    terminal.clearProgress();
  }
}

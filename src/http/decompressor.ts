import { type NodeReadable, quietly } from "../engine/internal.js";

/** The runtime's means to undo one content coding (RFC 9110 §8.4.1). Its errors come out of `output`. */
export interface Decompressor {
  readonly output: object;
  /** Whether it holds back by itself while `output` is not read. */
  readonly hasBackpressure: boolean;
  write(chunk: Uint8Array): Promise<unknown>;
  end(): void;
}

interface ZlibStream extends NodeReadable {
  write(chunk: Uint8Array, done: (error: unknown) => void): unknown;
  end(): unknown;
}

type Zlib = Record<"createGunzip" | "createInflate" | "createBrotliDecompress", () => ZlibStream>;

const FORMATS = {
  gzip: ["createGunzip", "gzip"],
  "x-gzip": ["createGunzip", "gzip"],
  deflate: ["createInflate", "deflate"],
  br: ["createBrotliDecompress", "brotli"],
} as const;

/**
 * Gives nothing if this runtime cannot undo `coding`. zlib comes first: Node 20's
 * `DecompressionStream` has no Brotli, and lets thousands of chunks pile up.
 */
export function findDecompressor(coding: string): (() => Decompressor) | undefined {
  if (!Object.hasOwn(FORMATS, coding)) return undefined;
  const [create, format] = FORMATS[coding as keyof typeof FORMATS];
  const { process } = globalThis as { process?: { getBuiltinModule?(id: string): unknown } };
  const zlib = process?.getBuiltinModule?.("node:zlib") as Zlib | undefined;
  if (zlib) return () => fromZlib(zlib[create]());
  try {
    const stream = new DecompressionStream(format as CompressionFormat);
    return () => fromWeb(stream);
  } catch {
    return undefined;
  }
}

function fromZlib(stream: ZlibStream): Decompressor {
  return {
    output: stream,
    hasBackpressure: true,
    write: (chunk) => new Promise((resolve) => stream.write(chunk, resolve)),
    end: () => void stream.end(),
  };
}

function fromWeb({ readable, writable }: DecompressionStream): Decompressor {
  const writer = writable.getWriter();
  return {
    output: readable,
    // workerd inflates all that is written, at once.
    hasBackpressure: false,
    write: (chunk) => writer.write(chunk as Uint8Array<ArrayBuffer>).catch(() => undefined),
    end: () => quietly(() => writer.close()),
  };
}

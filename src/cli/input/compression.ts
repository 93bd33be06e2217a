import { pipeline, type Transform } from "node:stream";
import zlib from "node:zlib";
import { MimeError, quote } from "../../core/internal.js";
import { Lookahead } from "../../http/internal.js";

/** Undoes a coding of RFC 9110 §8.4.1, unless the tool that saved the body has done so already. */
export async function* decompress(
  chunks: AsyncIterable<Uint8Array>,
  coding: string,
  isMultipart: boolean,
  onAlreadyDecoded: () => void,
): AsyncGenerator<Uint8Array> {
  const input = new Lookahead(chunks);
  const start = await input.peek(16);
  const isPlain = start === "" || (isMultipart && /^[\r\n]*--[ -~\r\n]*$/.test(start));
  const decoder = isPlain ? undefined : createDecoder(coding, start);
  if (!decoder) {
    onAlreadyDecoded();
    return yield* input;
  }
  try {
    // A failure on either side destroys the decoder, and so is raised by reading it.
    yield* pipeline(input, decoder, () => undefined) as AsyncIterable<Uint8Array>;
  } catch (cause) {
    if (cause instanceof MimeError) throw cause;
    throw new MimeError(
      (cause as { code?: string }).code === "Z_BUF_ERROR" ? "truncated" : "unsupported-media-type",
      `The body cannot be decoded as ${coding}: ${(cause as Error).message}. It was cut off or ` +
        "saved as text; or if it is decoded already, remove the header that names the coding.",
      { cause },
    );
  }
}

/** Gives nothing if the coding has a signature, and the body lacks it. */
function createDecoder(coding: string, start: string): Transform | undefined {
  if (coding === "gzip" || coding === "x-gzip") {
    return start.startsWith("\x1f") ? zlib.createGunzip() : undefined;
  }
  if (coding === "br") return zlib.createBrotliDecompress();
  if (coding === "deflate") {
    // Some servers leave out the zlib wrapper, whose first two bytes are a multiple of 31.
    const header = start.charCodeAt(0) * 256 + start.charCodeAt(1);
    const isWrapped = (header & 0x0f00) === 0x0800 && header % 31 === 0;
    return isWrapped ? zlib.createInflate() : zlib.createInflateRaw();
  }
  throw new MimeError(
    "unsupported-media-type",
    `The body has the coding ${quote(coding)}, but only gzip, deflate and br can be undone. ` +
      "Decode it first, and remove the header that names the coding.",
  );
}

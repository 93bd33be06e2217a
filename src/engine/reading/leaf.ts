import { EMPTY } from "../../core/bytes.js";
import type { Decoder } from "../../core/codec.js";
import { limitExceeded } from "../../core/limits.js";
import type { Decoding } from "../../rfc2045/transfer-encoding.js";
import type { ParseContext } from "./context.js";
import type { Scanner, Token } from "./scanner.js";

/** Makes the content of one leaf after another out of the scanner's tokens: decoded, and bounded. */
export class Leaf {
  /** After `data`, the content is `bytes[start..stop)`, until the next step. */
  bytes = EMPTY;
  start = 0;
  stop = 0;
  /** Where the content starts in the input. */
  offset = 0;
  /** How it differs from its bytes there. */
  decoding: Decoding | undefined = undefined;

  readonly #scanner: Scanner;
  readonly #context: ParseContext;
  #decoder: Decoder | undefined;
  #limit: "fieldBytes" | "fileBytes" | undefined;
  #size = 0;
  /** Whether the last step gave what the decoder had held back, so that only `part-end` is left. */
  #isEnding = false;

  constructor(scanner: Scanner, context: ParseContext) {
    this.#scanner = scanner;
    this.#context = context;
  }

  /** After `data`: whether it is certain to be the last. */
  get isLast(): boolean {
    return this.#decoder === undefined && this.#scanner.isLastContent;
  }

  /** After `data`: the content in one piece. */
  get chunk(): Uint8Array {
    const { bytes, start, stop } = this;
    return stop - start === bytes.length ? bytes : this.#scanner.input.view(start, stop);
  }

  /** Starts a leaf whose content follows the current token. */
  begin(decoding: Decoding | undefined, limit: "fieldBytes" | "fileBytes"): "part" {
    this.offset = this.#scanner.endOffset;
    this.decoding = decoding;
    this.#decoder = decoding?.create();
    this.#limit = limit;
    this.#size = 0;
    return "part";
  }

  /** The leaf is parsed in turn, and the limit is for its parts. */
  liftLimit(): void {
    this.#limit = undefined;
  }

  /** The scanner's next token, with content turned into `data` and `part-end`. */
  next(): Exclude<Token, "content" | "content-end"> | "data" | "part-end" {
    for (const scanner = this.#scanner; ;) {
      const token = this.#isEnding ? "content-end" : scanner.next();
      const decoder = this.#decoder;
      if (token === "content-end") return decoder ? this.#endDecoding(decoder) : "part-end";
      if (token !== "content") return token;
      const { bytes, position } = scanner.input;
      if (!decoder) return this.#show(bytes, scanner.start, position);
      const decoded = decoder.push(bytes.subarray(scanner.start, position));
      if (decoded.length > 0) return this.#show(decoded, 0, decoded.length);
    }
  }

  #endDecoding(decoder: Decoder): "data" | "part-end" {
    const rest = this.#isEnding ? EMPTY : decoder.end();
    this.#isEnding = rest.length > 0;
    if (this.#isEnding) return this.#show(rest, 0, rest.length);
    if (decoder.flaw) this.#context.log.add(this.decoding!.defect, decoder.flaw, this.offset);
    return "part-end";
  }

  #show(bytes: Uint8Array, start: number, stop: number): "data" {
    const limit = this.#limit;
    const { fieldBytes, fileBytes } = this.#context.limits;
    const most = limit === "fieldBytes" ? fieldBytes : fileBytes;
    if ((this.#size += stop - start) > most && limit) {
      const what = limit === "fieldBytes" ? "A field is larger" : "A file is larger";
      throw limitExceeded(limit, most, what, this.offset);
    }
    this.bytes = bytes;
    this.start = start;
    this.stop = stop;
    return "data";
  }
}

import { EMPTY } from "../../core/bytes.js";
import type { Decoder } from "../../core/codec.js";
import { limitExceeded } from "../../core/limits.js";
import type { Decoding } from "../../rfc2045/transfer-encoding.js";
import type { ParseContext } from "../../engine/reading/context.js";
import type { HeadBudget } from "./head-cost.js";
import type { Scanner } from "../../engine/reading/scanner.js";

/** `part`, any number of `data` and `part-end` make one leaf. `open` is a multipart's header block. */
export type Step = "more" | "open" | "part" | "data" | "part-end" | "end";

/**
 * Turns the scanner's tokens into leaves with decoded content of bounded size. It has no I/O either:
 * buffered and streaming parsing are two ways to drive it. Subclasses read the header blocks.
 */
export abstract class PartReader<Head> {
  /** Describes the current leaf. */
  head!: Head;
  /** After `data`, the content is `bytes[start..stop)`, until the next call. */
  bytes = EMPTY;
  start = 0;
  stop = 0;
  /** Set by whoever keeps every head. */
  headBudget: HeadBudget | undefined;

  readonly scanner: Scanner;
  readonly context: ParseContext;
  #decoding: Decoding | undefined;
  #decoder: Decoder | undefined;
  #limit: "fieldBytes" | "fileBytes" = "fileBytes";
  #room = 0;
  #contentOffset = 0;
  #ending = false;

  constructor(scanner: Scanner, context: ParseContext) {
    this.scanner = scanner;
    this.context = context;
  }

  /** Handles a token about structure. Gives `part` after calling {@link begin}. */
  protected abstract structure(token: "head" | "flat" | "delimiter"): "open" | "part" | undefined;

  /** Starts a leaf whose content follows the current token. */
  protected begin(
    head: Head,
    decoding: Decoding | undefined,
    limit: "fieldBytes" | "fileBytes",
  ): "part" {
    const { scanner, context } = this;
    this.head = head;
    this.#decoding = decoding;
    this.#decoder = decoding?.create();
    this.#limit = limit;
    this.#room = limit === "fieldBytes" ? context.limits.fieldBytes : context.limits.fileBytes;
    this.#contentOffset = scanner.offset + scanner.stop - scanner.start;
    return "part";
  }

  /** The current leaf is being parsed in turn. If it is a multipart, its parts are the files. */
  readAsContainer(): void {
    if (this.isContainer()) this.#room = Infinity;
  }

  protected isContainer(): boolean {
    return false;
  }

  /** Where the current leaf's content starts in the input. */
  get contentOffset(): number {
    return this.#contentOffset;
  }

  /** After `data`: whether it is certain to be the last of the leaf. */
  get isLastData(): boolean {
    return this.#decoder === undefined && this.scanner.isLastContent;
  }

  /** Whether the next step is certain to be `more`, so that it need not be taken. */
  get needsMore(): boolean {
    return this.scanner.needsMore;
  }

  /** After `more`: takes the next chunk, or `null` for the end of the input. */
  feed(chunk: Uint8Array | null): void {
    if (chunk === null) this.scanner.end();
    else this.scanner.push(chunk);
  }

  next(): Step {
    if (this.#ending) return this.#endPart();
    for (const { scanner } = this; ;) {
      const token = scanner.next();
      if (token === "more" || token === "end") return token;
      if (token === "content") {
        if (this.#decoder === undefined)
          return this.#data(scanner.bytes, scanner.start, scanner.stop);
        const decoded = this.#decoder.push(scanner.bytes.subarray(scanner.start, scanner.stop));
        if (decoded.length > 0) return this.#data(decoded, 0, decoded.length);
      } else if (token === "content-end") {
        const rest = this.#decoder?.end() ?? EMPTY;
        this.#ending = rest.length > 0;
        return this.#ending ? this.#data(rest, 0, rest.length) : this.#endPart();
      } else {
        const step = this.structure(token);
        if (step) return step;
      }
    }
  }

  #data(bytes: Uint8Array, start: number, stop: number): Step {
    if ((this.#room -= stop - start) < 0) {
      const what = this.#limit === "fieldBytes" ? "A field is larger" : "A file is larger";
      throw limitExceeded(this.#limit, this.context.limits[this.#limit], what, this.#contentOffset);
    }
    this.bytes = bytes;
    this.start = start;
    this.stop = stop;
    return "data";
  }

  #endPart(): Step {
    this.#ending = false;
    const flaw = this.#decoder?.flaw;
    if (flaw) this.context.log.add(this.#decoding!.defect, flaw, this.#contentOffset);
    return "part-end";
  }
}

import type { DefectCode } from "../../core/defects.js";
import { MimeError, quote } from "../../core/error.js";
import { limitExceeded } from "../../core/limits.js";
import { toByteString } from "../../core/text.js";
import type { ParseContext } from "../../engine/reading/context.js";
import type { Level } from "./delimiter.js";
import { diagnose, TYPED_LINE_BREAK } from "../../engine/reading/diagnosis.js";

/** A form refuses what is ambiguous, a message nothing, and any other multipart lies between. */
export type ScanMode = "form" | "multipart" | "message";

/** How much of a preamble is searched for the cause of a missing delimiter. */
const DIAGNOSED_BYTES = 8192;

/** Rules on each irregularity that the scanner meets: whether it is a defect or an error, and its words. */
export class Referee {
  readonly isForm: boolean;
  /** Whether the input may not end inside a multipart. That of a streamed part was ended by a delimiter. */
  readonly needsClose: boolean;
  readonly #isMessage: boolean;
  readonly #context: ParseContext;
  #bareLfReported = false;

  constructor(context: ParseContext, mode: ScanMode) {
    this.#context = context;
    this.isForm = mode === "form";
    this.#isMessage = mode === "message";
    this.needsClose = this.isForm || (mode === "multipart" && context.outerDepth === 0);
  }

  byteOrderMark(): void {
    this.#defect("byte-order-mark", "The input starts with a byte-order mark.", 0);
  }

  messagePrefix(offset: number): void {
    this.#defect(
      "message-prefix",
      'Blank lines or an mbox "From " line precede the headers.',
      offset,
    );
  }

  /** Reported once, since a file that has one has them throughout. */
  bareLineFeed(offset: number): void {
    if (this.#bareLfReported) return;
    this.#bareLfReported = true;
    this.#defect("bare-line-feed", "Lines end in LF instead of CRLF.", offset);
  }

  nearMiss(offset: number): void {
    const message =
      "A line starts with the boundary, but has more text or another line end than a delimiter. " +
      "It is read as content.";
    this.#defect("boundary-in-content", message, offset);
  }

  eagerMistake(offset: number): MimeError {
    return new MimeError(
      "boundary-collision",
      "A line starts with the boundary but is no delimiter, and the part before it has been ended " +
        "already. Read this body without the eager option.",
      { offset },
    );
  }

  /** `block` is the header block so far, here and below. */
  delimiterInHead(block: Uint8Array, offset: number): void {
    if (block.length === 0)
      this.#defect("repeated-delimiter", "A delimiter directly follows another.", offset);
    else
      this.#badHeader(
        "A delimiter follows a part's headers without a blank line between.",
        block,
        offset,
      );
  }

  strayLine(block: Uint8Array, isInside: boolean, offset: number): void {
    const reading = isInside ? "It is passed over." : "The content is taken to start there.";
    const advice = 'Write each as "Name: value", and put a blank line before the content.';
    this.#badHeader(
      `A line among the headers is not a header. ${this.isForm ? advice : reading}`,
      block,
      offset,
    );
  }

  emptyMultipart(offset: number): void {
    this.#defect("empty-multipart", "A multipart has no parts.", offset);
  }

  /** The input ends while `levels` are open. */
  endInside(levels: readonly Level[], offset: number): void {
    if (this.needsClose && levels.length > 0) throw truncated(levels[0]!, offset);
  }

  /** The levels from index `from` on end without their close delimiters. */
  unclosed(levels: readonly Level[], from: number, offset: number): void {
    for (const level of levels.slice(from).reverse()) {
      const message = `The close delimiter ${quote(`--${level.boundary}--`)} is missing.`;
      this.#defect("missing-close-delimiter", message, offset);
    }
  }

  /** Judges a preamble by the delimiter `found` after it, and tells whether the multipart is one. */
  preamble(
    bytes: Uint8Array,
    found: "part" | "close" | "none",
    levels: readonly Level[],
    offset: number,
  ): boolean {
    const isRoot = levels.length === 1 && !this.#isMessage;
    if (found === "part" && !(this.isForm && isRoot && bytes.length > 0)) return true;
    const text = toByteString(bytes);
    // A form's preamble that has a part's header in it is a part whose delimiter was missed.
    const holdsText = found === "part" ? /content-disposition:[ \t]*form-data/i : /[^ \t\r\n]/;
    if (found !== "none" && !holdsText.test(text)) return true;

    const level = levels.at(-1)!;
    const cause = diagnose(text.slice(0, DIAGNOSED_BYTES), level.boundary);
    if (isRoot && found === "none" && cause === undefined)
      throw truncated(level, offset + bytes.length);
    const summary = `No delimiter ${quote(`--${level.boundary}`)} starts the first part.`;
    const message = cause === undefined ? summary : `${summary} ${cause}`;
    if (isRoot && (this.isForm || found === "none")) {
      throw new MimeError("missing-delimiter", message, { offset });
    }
    this.#defect("missing-delimiter", message, offset);
    return isRoot;
  }

  epilogue(bytes: Uint8Array, closed: Level, offset: number): void {
    if (bytes.length === 0 || !`\n${toByteString(bytes)}`.includes(toByteString(closed.delimiter)))
      return;
    const message =
      "A delimiter follows the close delimiter. It belongs to the epilogue, not to a part.";
    this.#defect("boundary-in-content", message, offset);
  }

  /** `level` is the multipart whose preamble it is; without one, it is an epilogue. */
  fillerTooLarge(bytes: Uint8Array, level: Level | undefined, offset: number): MimeError {
    const limit = this.#context.limits.preambleBytes;
    const text = toByteString(bytes, 0, Math.min(Math.floor(limit), DIAGNOSED_BYTES));
    const what = `The text ${level ? "before the first" : "after the close"} delimiter is longer`;
    return limitExceeded(
      "preambleBytes",
      limit,
      what,
      offset,
      level && diagnose(text, level.boundary),
    );
  }

  #badHeader(fault: string, block: Uint8Array, offset: number): void {
    const lastLines = toByteString(block, Math.max(0, block.length - 512));
    const message = lastLines.includes("\\r\\n") ? `${fault} ${TYPED_LINE_BREAK}` : fault;
    if (this.isForm) throw new MimeError("invalid-header", message, { offset });
    this.#defect("invalid-header", message, offset);
  }

  #defect(code: DefectCode, message: string, offset: number): void {
    this.#context.log.add(code, message, offset);
  }
}

function truncated({ boundary, used }: Level, offset: number): MimeError {
  const close = `the close delimiter ${quote(`--${boundary}--`)}`;
  const message =
    offset === 0
      ? `The body is empty: it lacks even ${close}. If it was sent, something else has already read it.`
      : `The body ends without ${close}${used ? "" : " and holds no part"}. Either it was cut off, ` +
        "or its sender left out that last line, its two final dashes, or the CRLF before it.";
  return new MimeError("truncated", message, { offset });
}

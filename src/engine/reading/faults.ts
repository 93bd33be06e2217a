/** What is made of each irregularity that the scanner meets: a defect or an error, and its words. */
import { MimeError, quote } from "../../core/error.js";
import { limitExceeded } from "../../core/limits.js";
import { toByteString } from "../../core/text.js";
import type { ParseContext } from "./context.js";
import type { Level } from "./delimiter.js";
import { diagnose, TYPED_LINE_BREAK } from "./diagnosis.js";

/** How much of a preamble is searched for the cause of a missing delimiter. */
const DIAGNOSED_BYTES = 8192;

export function nearMiss({ log }: ParseContext, offset: number): void {
  const message =
    "A line starts with the boundary, but has more text or another line end than a delimiter. " +
    "It is read as content.";
  log.add("boundary-in-content", message, offset);
}

export function eagerMistake(offset: number): MimeError {
  const message =
    "A line starts with the boundary but is no delimiter, and the part before it has been ended " +
    "already. Read this body without the eager option.";
  return new MimeError("boundary-collision", message, { offset });
}

/** `block` is the header block so far, here and below. */
export function delimiterInHead(context: ParseContext, block: Uint8Array, offset: number): void {
  if (block.length === 0) {
    context.log.add("repeated-delimiter", "A delimiter directly follows another.", offset);
  } else {
    const fault = "A delimiter follows a part's headers without a blank line between.";
    badHeader(context, fault, block, offset);
  }
}

export function strayLine(
  context: ParseContext,
  block: Uint8Array,
  isInside: boolean,
  offset: number,
): void {
  const reading = isInside ? "It is passed over." : "The content is taken to start there.";
  const advice = 'Write each as "Name: value", and put a blank line before the content.';
  const fault = `A line among the headers is not a header. ${context.rules.partMark ? advice : reading}`;
  badHeader(context, fault, block, offset);
}

function badHeader(context: ParseContext, fault: string, block: Uint8Array, offset: number): void {
  const lastLines = toByteString(block, Math.max(0, block.length - 512));
  const message = lastLines.includes("\\r\\n") ? `${fault} ${TYPED_LINE_BREAK}` : fault;
  if (context.rules.partMark) throw new MimeError("invalid-header", message, { offset });
  context.log.add("invalid-header", message, offset);
}

/** The input ends while `level`, if any, is open. */
export function endInside(context: ParseContext, level: Level | undefined, offset: number): void {
  if (!context.needsClose || !level) return;
  while (level.outer) level = level.outer;
  throw truncated(level, offset);
}

/** `level` and those around it, up to `open`, end without their close delimiters. */
export function unclosed(
  { log }: ParseContext,
  level: Level | undefined,
  open: Level | undefined,
  offset: number,
): void {
  for (; level && level !== open; level = level.outer) {
    const message = `The close delimiter ${quote(`--${level.boundary}--`)} is missing.`;
    log.add("missing-close-delimiter", message, offset);
  }
}

/**
 * Judges the preamble of `level` by the delimiter `found` after it, and tells whether the multipart is
 * one. `isBody` if it is the whole input.
 */
export function judgePreamble(
  { rules: { partMark }, log }: ParseContext,
  bytes: Uint8Array,
  found: "part" | "close" | "none",
  level: Level,
  isBody: boolean,
  offset: number,
): boolean {
  // A preamble with a part's header in it is a part whose delimiter was missed.
  const lost = found === "part" ? isBody && partMark : /[^ \t\r\n]/;
  if (found !== "none" && (!lost || bytes.length === 0 || !lost.test(toByteString(bytes))))
    return true;

  const text = toByteString(bytes, 0, Math.min(bytes.length, DIAGNOSED_BYTES));
  const cause = diagnose(text, level.boundary);
  if (isBody && found === "none" && cause === undefined)
    throw truncated(level, offset + bytes.length);
  const summary = `No delimiter ${quote(`--${level.boundary}`)} starts the first part.`;
  const message = cause === undefined ? summary : `${summary} ${cause}`;
  if (isBody && (partMark || found === "none"))
    throw new MimeError("missing-delimiter", message, { offset });
  log.add("missing-delimiter", message, offset);
  return isBody;
}

export function judgeEpilogue(
  { log }: ParseContext,
  bytes: Uint8Array,
  closed: Level,
  offset: number,
): void {
  if (bytes.length === 0 || !`\n${toByteString(bytes)}`.includes(toByteString(closed.delimiter)))
    return;
  const message =
    "A delimiter follows the close delimiter. It belongs to the epilogue, not to a part.";
  log.add("boundary-in-content", message, offset);
}

/** `level` is the multipart whose preamble it is; without one, it is an epilogue. */
export function fillerTooLarge(
  { limits: { preambleBytes } }: ParseContext,
  bytes: Uint8Array,
  level: Level | undefined,
  offset: number,
): MimeError {
  const text = toByteString(bytes, 0, Math.min(Math.floor(preambleBytes), DIAGNOSED_BYTES));
  const what = `The text ${level ? "before the first" : "after the close"} delimiter is longer`;
  const cause = level && diagnose(text, level.boundary);
  return limitExceeded("preambleBytes", preambleBytes, what, offset, cause);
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

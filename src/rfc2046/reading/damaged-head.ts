import { toByteString } from "../../core/internal.js";
import type { Window } from "../../engine/internal.js";

/** How far we look ahead to make sense of a damaged header block. */
const LOOKAHEAD = 2048;

/** The start of a header that is no accident of prose. */
export const WELL_KNOWN =
  "(?:content-[\\w-]+|x-[\\w-]+|mime-version|message-id|return-path|delivered-to|received|" +
  "dkim-signature|references|in-reply-to|reply-to|subject|sender|date|from|to|cc)[ \\t]*:";
const KNOWN_FIELD_SOON = /* @__PURE__ */ new RegExp(
  "^(?:(?!--|\\r?\\n)[^\\n]*\\n){1,8}" + WELL_KNOWN,
  "i",
);

/** The same text wherever chunks are cut, or `undefined` until it is all there. */
export function lookAhead({ bytes, final }: Window, at: number): string | undefined {
  if (!final && bytes.length - at < LOOKAHEAD) return undefined;
  return toByteString(bytes, at, Math.min(bytes.length, at + LOOKAHEAD));
}

/**
 * Whether a stray line is damage within the block, such as a fold without its blank, rather than the
 * start of content that lacks its blank line: a well-known field follows soon.
 */
export function headersGoOn(input: Window, line: number): boolean | undefined {
  const text = lookAhead(input, line);
  return text === undefined ? undefined : KNOWN_FIELD_SOON.test(text);
}

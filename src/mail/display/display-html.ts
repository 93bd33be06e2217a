import {
  expectCallback,
  expectObject,
  expectString,
  limitExceeded,
  type Limits,
  resolveLimits,
  toByteString,
  typeByExtension,
} from "../../core/internal.js";
import type { Part } from "../../rfc2046/internal.js";
import type { Message } from "../../rfc5322/internal.js";
import { expectMessage } from "../expect-message.js";
import { cidRewriter, type ReceivedPart } from "./cid-links.js";
import { textToHtml } from "./markup.js";
import { piecesOf } from "./pieces.js";

/** Options of {@link displayHtml}. */
export interface DisplayOptions {
  /**
   * Gives the URL for a part that the HTML refers to by `cid:`, or `undefined` to leave the link. It
   * is called once for each part. Default: a `data:` URL for an image.
   */
  readonly cidUrl?: ((part: Part<Uint8Array<ArrayBuffer>>) => string | undefined) | undefined;
  /** `memoryBytes` bounds the sum of the URLs, since one image can be shown any number of times. */
  readonly limits?: Limits | undefined;
}

/**
 * The body of a message as one HTML string: all inline parts in order, with plain text escaped and
 * embedded images resolved. **It does not sanitise.** The sender's scripts and trackers are still in it.
 *
 * @throws `limit-exceeded`
 * @example
 * ```ts
 * const safe = sanitizeHtml(displayHtml(parse(bytes)), policy);
 * ```
 */
export function displayHtml(message: Message, options: DisplayOptions = {}): string {
  expectMessage(message, "displayHtml");
  expectObject(options, "The options");
  expectCallback(options.cidUrl, "cidUrl");
  const { cidUrl = dataUrl } = options;
  const { memoryBytes } = resolveLimits(options.limits);

  const urls = new Map<Part, string | undefined>();
  let size = 0;
  const rewrite = cidRewriter(message, (part) => {
    if (!urls.has(part)) urls.set(part, cidUrl(part));
    const url = urls.get(part);
    if (url !== undefined) size += expectString(url, "The result of cidUrl").length;
    if (size <= memoryBytes) return url;
    throw limitExceeded("memoryBytes", memoryBytes, "The images in the HTML are larger");
  });
  return piecesOf(message, "html")
    .map(({ form, content }) => (form === "html" ? rewrite(content) : textToHtml(content)))
    .join("\n");
}

/** Only for what can be an image: as a `data:` URL, an HTML part would be a page of its own. */
function dataUrl({ contentType, filename, content }: ReceivedPart): string | undefined {
  const { mediaType } = contentType;
  const isUntyped = mediaType === "application/octet-stream";
  const type = (isUntyped && filename && typeByExtension(filename)) || mediaType;
  if (!/^image\/[\w.+-]+$|^application\/octet-stream$/.test(type)) return undefined;
  return `data:${type};base64,${btoa(toByteString(content))}`;
}

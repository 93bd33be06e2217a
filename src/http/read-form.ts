import { expectObject, MimeError, quote } from "../core/error.js";
import { describeSource, refuseSource, type Source } from "../engine/sources/source.js";
import { ContentType } from "../rfc2045/content-type.js";
import { QUIET, readContentType } from "../rfc2045/parse.js";
import { collectSource } from "../engine/reading/collect.js";
import type { FormFile } from "../rfc7578/file.js";
import type { Form } from "../rfc7578/form.js";
import { type FormReadOptions, read } from "../rfc7578/parse.js";
import { UrlEncodedBuilder } from "./url-encoded.js";

const URL_ENCODED = "application/x-www-form-urlencoded";

/**
 * Reads a multipart or a URL-encoded form into memory, under the same limits. In a URL-encoded one,
 * `limits.parts` bounds the number of fields and `limits.headerBytes` a name.
 *
 * @throws What `rfc7578.read` throws. After `unsupported-media-type` (415), a request is still unread.
 * @example
 * ```ts
 * const form = await readForm(request, { limits: { totalBytes: 10_000_000 } });
 * ```
 */
export async function readForm(
  request: Source,
  options: FormReadOptions = {},
): Promise<Form<FormFile<Uint8Array<ArrayBuffer>>>> {
  expectObject(options, "The options");
  const given = options.contentType ?? describeSource(request).contentType;
  const type = typeof given === "string" ? readContentType(given, QUIET) : given;
  // A missing or malformed type gets the same error as from read.
  if (!(type instanceof ContentType) || type.mediaType === "multipart/form-data")
    return read(request, options);
  if (type.mediaType !== URL_ENCODED) {
    throw unsupported(
      request,
      `The Content-Type is ${quote(type.mediaType)}, not multipart/form-data or ${URL_ENCODED}.`,
    );
  }
  // Any bytes pass for URL-encoded, so compressed ones would give a form of nonsense.
  const coding = contentCoding(request);
  if (coding && coding.toLowerCase() !== "identity") {
    throw unsupported(request, `The Content-Encoding is ${quote(coding)}. Send the form without.`);
  }
  return collectSource(request, options, () => new UrlEncodedBuilder(type, options));
}

/** The coding that a source's bytes still have. `fetch` undoes that of a response. */
function contentCoding(source: Source): string | null | undefined {
  const { headers } = source as { headers?: Headers | Record<string, string | undefined> };
  if (!headers || "ok" in (source as object)) return undefined;
  return typeof headers.get === "function"
    ? headers.get("content-encoding")
    : (headers as Record<string, string | undefined>)["content-encoding"];
}

function unsupported(source: Source, message: string): MimeError {
  refuseSource(source);
  return new MimeError("unsupported-media-type", message, { status: 415 });
}

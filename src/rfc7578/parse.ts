import { collect, collectSource, type Input, type Source } from "../engine/internal.js";
import type { FormParseOptions, FormReadOptions } from "./reading/options.js";
import type { FormFile } from "./file.js";
import { FormBuilder } from "./reading/form-builder.js";
import { FormReader } from "./reading/form-reader.js";
import type { Form } from "./form.js";
import { streamEntries } from "./reading/entry-stream.js";
import { readAccepted, withoutRefused } from "./reading/gather.js";
import type { StreamedEntry } from "./reading/streamed-entry.js";

/**
 * Parses a `multipart/form-data` body. A file's content is a view of the input.
 *
 * @throws For the type: `unsupported-media-type`, `invalid-content-type`, `missing-boundary` or
 * `invalid-boundary`. For the body: `missing-delimiter`, `truncated`, `invalid-header`,
 * `duplicate-header`, `duplicate-parameter`, `empty-field-name` or `limit-exceeded`.
 * @example
 * ```ts
 * const form = parse(bytes, { contentType });
 * console.log(form.get("title"), form.file("avatar")?.safeFilename);
 * ```
 */
export function parse(
  bytes: Input,
  options: FormParseOptions = {},
): Form<FormFile<Uint8Array<ArrayBuffer>>> {
  const form = collect(
    bytes,
    () => new FormBuilder(new FormReader(options, "whole", undefined, bytes)),
  );
  return options.accept ? withoutRefused(form, options.accept) : form;
}

/**
 * Reads a source into memory, up to `limits.memoryBytes`, and gives what {@link parse} would.
 *
 * @throws What `parse` throws, and `body-consumed` if the source has been read already.
 * @example
 * ```ts
 * const form = await read(request, { limits: { fileBytes: 10_000_000 } });
 * ```
 */
export function read(
  source: Source,
  options: FormReadOptions = {},
): Promise<Form<FormFile<Uint8Array<ArrayBuffer>>>> {
  if ((options as FormReadOptions | null)?.accept) return readAccepted(source, options);
  return collectSource(
    source,
    options,
    (facts) => new FormBuilder(new FormReader(options, "whole", facts, source)),
  );
}

/**
 * Gives the entries as they arrive, in constant memory. Leaving the loop releases the source, and
 * leaves a server able to answer.
 *
 * @throws While iterating, what {@link read} throws.
 * @example
 * ```ts
 * for await (const part of parseStream(request)) {
 *   if (part.kind === "field") console.log(part.name, await part.text());
 *   else if (!part.isBlank) await pipeline(part, createWriteStream(join(folder, part.safeFilename)));
 * }
 * ```
 */
export function parseStream(
  source: Source,
  options: FormReadOptions = {},
): AsyncIterableIterator<StreamedEntry> {
  return streamEntries(source, options);
}

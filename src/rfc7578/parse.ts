import type { Input, Source, SourceFacts } from "../engine/sources/source.js";
import { collect, collectSource } from "../engine/reading/collect.js";
import type { ParseOptions, ReadOptions } from "../engine/reading/context.js";
import { PartStream } from "../engine/reading/part-stream.js";
import { StreamedPart } from "../engine/reading/streamed-part.js";
import type { Escape } from "./escape.js";
import type { FormFile } from "./file.js";
import { FormBuilder } from "./reading/form-builder.js";
import { FormReader } from "./reading/form-reader.js";
import type { Form } from "./form.js";
import { createEntry, type StreamedEntry } from "./reading/streamed-entry.js";

/** Options of {@link parse}. */
export interface FormParseOptions extends ParseOptions {
  /** Forces one reading of quoted names. Default: `"percent"`, then `"backslash"` if that fails. */
  readonly escape?: Escape | undefined;
  /** Decode RFC 2047 encoded words in names and filenames. Default: `false`. */
  readonly encodedWords?: boolean | undefined;
}

/** Options of {@link read} and {@link parseStream}. */
export interface FormReadOptions extends FormParseOptions, ReadOptions {}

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
  return collect(bytes, () => new FormBuilder(new FormReader(options)));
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
  return collectSource(
    source,
    options,
    (facts) => new FormBuilder(createReader(source, options, facts)),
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
 *   else await pipeline(part, createWriteStream(join(folder, part.safeFilename)));
 * }
 * ```
 */
export function parseStream(
  source: Source,
  options: FormReadOptions = {},
): AsyncIterableIterator<StreamedEntry> {
  return new PartStream(
    source,
    options,
    (facts) => createReader(source, options, facts),
    createEntry,
  );
}

function createReader(source: Source, options: FormParseOptions, facts: SourceFacts): FormReader {
  return new FormReader(options, facts, StreamedPart.enclosureOf(source));
}

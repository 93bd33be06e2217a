import { type Content, contentBytes, notInMemory } from "../core/content.js";
import { type Defect, type DefectLog, NO_DEFECTS } from "../core/defects.js";
import { misuse, quote } from "../core/error.js";
import type { ContentType } from "../rfc2045/content-type.js";
import { FormField } from "./field.js";
import { FormFile } from "./file.js";

/** A field or a file; `kind` tells which. */
export type FormEntry<F extends FormFile = FormFile> = FormField | F;

/** What a form was read from. */
export interface FormOrigin {
  readonly log: DefectLog;
  /** The body, if it is in memory and can be sent again as it is. */
  readonly body?: { readonly contentType: ContentType; readonly bytes: Uint8Array };
}

/**
 * Fields and files in order, with repeated names kept.
 *
 * @example
 * ```ts
 * const form = new Form([new FormField({ name: "title", value: "Hi" })]);
 * form.get("title"); // "Hi"
 * ```
 */
export class Form<F extends FormFile = FormFile> {
  /** All of them, a browser's blank file inputs included. */
  readonly entries: readonly FormEntry<F>[];
  readonly #origin: FormOrigin | undefined;

  constructor(entries?: Iterable<FormEntry<F>>);
  /** @internal */
  constructor(entries: FormEntry<F>[], origin: FormOrigin);
  constructor(entries: Iterable<FormEntry<F>> = [], origin?: FormOrigin) {
    if (!(Symbol.iterator in Object(entries)))
      throw misuse(`The entries must be a list, not ${quote(entries)}.`);
    this.entries = Object.freeze(
      origin ? (entries as FormEntry<F>[]) : Array.from(entries, expectEntry),
    );
    this.#origin = origin;
    // A subclass has yet to add its own properties.
    if (new.target === Form) Object.freeze(this);
  }

  /** @internal */
  get origin(): FormOrigin | undefined {
    return this.#origin;
  }

  /** What was irregular about the body that the form was parsed from. */
  get defects(): readonly Defect[] {
    return this.#origin?.log.list ?? NO_DEFECTS;
  }

  /** The value of the first field of this name. */
  get(name: string): string | undefined {
    for (const entry of this.entries)
      if (entry.name === name && entry.kind === "field") return entry.value;
    return undefined;
  }

  /** The values of all fields of this name. */
  getAll(name: string): string[] {
    return this.entries.flatMap((entry) =>
      entry.name === name && entry.kind === "field" ? entry.value : [],
    );
  }

  /** The first file of this name. A blank file input is none. */
  file(name: string): F | undefined {
    return this.entries.find((entry): entry is F => entry.name === name && isChosenFile(entry));
  }

  /** All files of this name, or of any name. A blank file input is none. */
  files(name?: string): F[] {
    return this.entries.filter(
      (entry): entry is F => (name ?? entry.name) === entry.name && isChosenFile(entry),
    );
  }

  /**
   * The entries as the platform's `FormData`.
   *
   * @throws `content-not-in-memory` if a file's content is neither in memory nor a `Blob`.
   */
  toFormData(): FormData {
    const data = new FormData();
    for (const entry of this.entries) {
      if (entry.kind === "field") data.append(entry.name, entry.value);
      else
        data.append(
          entry.name,
          new File([toBlobPart(entry.content)], entry.filename, {
            type: String(entry.contentType),
          }),
        );
    }
    return data;
  }
}

function expectEntry<F extends FormFile>(entry: FormEntry<F>): FormEntry<F> {
  if (isEntry(entry)) return entry;
  throw misuse(
    `A Form holds FormField and FormFile entries, not ${quote(entry)}. Pass pairs or an object to render instead.`,
  );
}

export function isEntry(value: unknown): value is FormEntry {
  return value instanceof FormField || value instanceof FormFile;
}

/** A browser sends an input with no file chosen as a file without a filename or content. */
export function isChosenFile(entry: FormEntry): boolean {
  return entry.kind === "file" && (entry.filename !== "" || entry.size !== 0);
}

function toBlobPart(content: Content): BlobPart {
  const part = content instanceof Blob ? content : contentBytes(content);
  if (part) return part as BlobPart;
  throw notInMemory("FormData can hold only bytes and Blobs: render the form instead.");
}

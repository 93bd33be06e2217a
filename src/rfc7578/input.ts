import { asBytes } from "../core/bytes.js";
import { adoptContent, type Content, declaredType } from "../core/content.js";
import { misuse, quote } from "../core/error.js";
import { isStreamable } from "../core/streams.js";
import { OCTET_STREAM } from "../rfc2045/content-type.js";
import { EntryHead } from "./entry-head.js";
import { checkName } from "./escape.js";
import { FormField } from "./field.js";
import { FormFile, ownFilename } from "./file.js";
import { Form, type FormEntry, isEntry } from "./form.js";

/**
 * What `render` takes: a `Form`, a `FormData`, `[name, value]` pairs, or an object. A string is a
 * field, an array repeats its name, and other content is a file, called "blob" if it has no name.
 */
export type FormInput = Form | FormData | Iterable<readonly [string, unknown] | FormEntry> | object;

export function toEntries(input: FormInput): readonly FormEntry[] {
  if (input instanceof Form) return (input as Form).entries;
  if (
    typeof input !== "object" ||
    (input as unknown) === null ||
    isFileContent(input) ||
    isEntry(input)
  ) {
    throw misuse(
      `render takes a Form, a FormData, [name, value] pairs or an object, not ${quote(input)}.`,
    );
  }
  const entries: FormEntry[] = [];
  for (const item of Symbol.iterator in input
    ? (input as Iterable<unknown>)
    : Object.entries(input)) {
    if (isEntry(item)) {
      entries.push(item);
    } else if (Array.isArray(item) && item.length === 2) {
      const [name, values] = item as [unknown, unknown];
      for (const value of Array.isArray(values) ? values : [values])
        entries.push(toEntry(checkName(name), value));
    } else {
      throw misuse(`Expected a [name, value] pair, a FormField or a FormFile, not ${quote(item)}.`);
    }
  }
  return entries;
}

function isFileContent(value: unknown): value is Content {
  if (typeof value !== "object" || value === null) return false;
  return (
    asBytes(value) !== undefined ||
    isStreamable(value) ||
    Symbol.asyncIterator in value ||
    "getReader" in value
  );
}

function toEntry(name: string, value: unknown): FormEntry {
  if (typeof value === "string") return new FormField({ name, value });
  if (value instanceof FormFile)
    return new FormFile(value.head.withName(name), (value as FormFile).content);
  if (!isFileContent(value))
    throw misuse(`The value of ${quote(name)} must be a string or a file, not ${quote(value)}.`);
  adoptContent(value);
  // An empty name stays empty: that is how a FormData holds a blank file input.
  const filename = ownFilename(value) ?? "blob";
  return new FormFile(
    EntryHead.build(name, filename, {}, declaredType(value) ?? OCTET_STREAM),
    value,
  );
}

import { expectObject, misuse, quote } from "../../core/error.js";
import { checkName } from "../escape.js";
import type { Form, FormEntry } from "../form.js";
import {
  type FromObjectOptions,
  isEntity,
  isEntry,
  isNested,
  isRecord,
  ObjectEncoder,
  resolve,
} from "../objects/encoder.js";

/**
 * What `render` takes: a `Form`, a `FormData`, `[name, value]` pairs, or an object. Values are
 * encoded as by {@link Form.fromObject}.
 */
export type FormInput = Form | FormData | Iterable<readonly [string, unknown] | FormEntry> | object;

/** Marks a `Form`. With `instanceof`, a program that only renders would bundle the whole class. */
export const IS_FORM = /* @__PURE__ */ Symbol();

export function isForm(value: unknown): value is Form {
  return typeof value === "object" && value !== null && IS_FORM in value;
}

export function toEntries(given: FormInput, options: FromObjectOptions = {}): readonly FormEntry[] {
  expectObject(options, "The options");
  const encoder = new ObjectEncoder(options);
  if (isForm(given)) return given.entries;
  // Some runtimes give FormData a toJSON, which would lose the order of its entries.
  const input = Symbol.iterator in Object(given) ? given : resolve(given);
  if (!isNested(input) || !(Symbol.iterator in input || isRecord(input))) {
    throw misuse(
      `A form is made of a FormData, [name, value] pairs or an object of values, not ${quote(input)}. ` +
        (isEntity(input)
          ? "A part or a multipart needs the render of rfc2046."
          : "Await a promise, and give a file a name: { file }."),
    );
  }
  if (!(Symbol.iterator in input)) {
    encoder.object(input);
    return encoder.entries;
  }
  for (const item of input as Iterable<unknown>) {
    if (isEntry(item)) {
      encoder.entries.push(item);
    } else if (Array.isArray(item) && item.length === 2) {
      encoder.pair(checkName(item[0]), item[1]);
    } else {
      throw misuse(`Expected a [name, value] pair, a FormField or a FormFile, not ${quote(item)}.`);
    }
  }
  return encoder.entries;
}

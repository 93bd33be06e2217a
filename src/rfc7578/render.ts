import { expectObject } from "../core/internal.js";
import {
  type Body,
  checkBoundary,
  generateBoundary,
  Guard,
  RenderedBody,
} from "../engine/internal.js";
import { renderParameter } from "../rfc2045/internal.js";
import { EntryWriter } from "./writing/entry-writer.js";
import { checkEscape, type Escape } from "./escape.js";
import type { Form, FormEntry } from "./form.js";
import { hasMark, IS_FORM } from "./marks.js";
import { toItems } from "./objects/input.js";
import type { FromObjectOptions } from "./objects/encoder.js";

/**
 * What `render` takes: a `Form`, a `FormData`, `[name, value]` pairs, or an object. Values are
 * encoded as by {@link Form.fromObject}.
 */
export type FormInput = Form | FormData | Iterable<readonly [string, unknown] | FormEntry> | object;

/** Options of {@link render}. */
export interface FormRenderOptions extends FromObjectOptions {
  /** Default: a random one. */
  readonly boundary?: string | undefined;
  /** How names and filenames are quoted. Default: `"percent"`. */
  readonly escape?: Escape | undefined;
  /** Make every line end in names and field values CRLF, as browsers do. Default: `false`. */
  readonly normalizeNewlines?: boolean | undefined;
}

/**
 * Renders a form. No `Blob` or stream is opened until the body is read. A parsed form comes out byte
 * for byte, unless an option is given.
 *
 * @throws `empty-field-name`, `invalid-boundary`, `invalid-header`, or `boundary-collision` if
 * content has the given boundary at a line's start; for a `Blob` or a stream, reading the body does.
 * @example
 * ```ts
 * const body = render({ title: "Hi", tags: ["a", "b"], avatar: file });
 * await upload(url, body); // of partwise/http
 * ```
 */
export function render(form: FormInput, options: FormRenderOptions = {}): Body {
  expectObject(options, "The options");
  const escape = checkEscape(options.escape);
  const normalize = options.normalizeNewlines === true;
  const received = hasMark(form, IS_FORM) ? (form as Form).origin?.body : undefined;
  if (received && options.boundary === undefined && !escape && !normalize) {
    return new RenderedBody(received.contentType, [received.bytes]);
  }

  const isRandom = options.boundary === undefined;
  const boundary = isRandom ? generateBoundary() : checkBoundary(options.boundary);
  const guards = isRandom ? [] : [new Guard(boundary)];
  const writer = new EntryWriter(guards, escape, normalize);
  writer.multipart(boundary, toItems(form, options), [], (item) => writer.entry(item));
  const parameter = isRandom
    ? `boundary=${boundary}`
    : renderParameter("boundary", boundary, Infinity)[0]!;
  return new RenderedBody(`multipart/form-data; ${parameter}`, writer.finish());
}

import type { ContentType } from "./content-type.js";
import { toContentType } from "./parse.js";

/**
 * The value of a Content-Type header, the same as `String(type)`. A string comes out well-formed.
 *
 * @throws `invalid-content-type` for a string that is no type, or holds a line break.
 * @example
 * ```ts
 * render(new ContentType("text", "plain", { charset: "utf-8" })); // "text/plain; charset=utf-8"
 * ```
 */
export function render(type: ContentType | string): string {
  return toContentType(type).toString();
}

import type { ParseOptions, ReadOptions } from "../../engine/reading/context.js";
import type { Escape } from "../escape.js";

/** Options of {@link parse}. */
export interface FormParseOptions extends ParseOptions {
  /** Forces one reading of quoted names. Default: `"percent"`, then `"backslash"` if that fails. */
  readonly escape?: Escape | undefined;
  /** Decode RFC 2047 encoded words in names and filenames. Default: `false`. */
  readonly encodedWords?: boolean | undefined;
}

/** Options of {@link read} and {@link parseStream}. */
export interface FormReadOptions extends FormParseOptions, ReadOptions {}

import type { Charsets, Report, ResolvedLimits } from "../../core/internal.js";
import type { Decodings } from "../../rfc2045/internal.js";
import type { Level, Verdict } from "./delimiter.js";
import type { Window } from "./window.js";

/** All that one kind of input reads differently from another. Each layer has its own, as a constant. */
export interface Rules {
  readonly limits: ResolvedLimits;
  readonly charsets: Charsets;
  readonly decodings: Decodings;
  /**
   * Which input must have its close delimiters. That of a nested parse is known to be whole, since a
   * delimiter has ended it.
   */
  readonly needsClose: "always" | "outermost" | "never";
  /**
   * Whether the bytes are as their sender wrote them, with no transport that rewrites lines. Then every
   * CR and each part's Content-Length count, and the `lenient` option applies.
   */
  readonly isExact?: boolean;
  /** Whether a nested multipart is entered, or is one part. */
  readonly descends: boolean;
  /** Whether content ends as soon as the boundary is seen, before the rest of its line. */
  readonly eager?: boolean;
  /**
   * A header that every part has. With it, no part may be passed over or guessed at: a damaged header
   * block is an error, and so is this header in the text around the parts.
   */
  readonly partMark?: RegExp;
  /** The length of what precedes the headers of an input that has its own. `undefined` asks for more. */
  readonly prefix?: (input: Window, report: Report) => number | undefined;
  /** May yet take a line for a delimiter of `level`, by the text at `at` behind the boundary. */
  readonly mend?: (input: Window, at: number, level: Level) => Verdict;
  /** Whether the header block goes on behind a line that is no header. `undefined` asks for more. */
  readonly headersGoOn?: (input: Window, line: number) => boolean | undefined;
}

import { type Charsets, charsetOption, type Decode, platformCharsets } from "../../core/charset.js";
import { DefectLog, type DefectOptions } from "../../core/defects.js";
import { expectCallback, expectObject, misuse, quote } from "../../core/error.js";
import {
  DEFAULT_LIMITS,
  type Limits,
  type ResolvedLimits,
  resolveLimits,
} from "../../core/limits.js";
import type { Progress } from "../sources/source.js";
import type { ContentType } from "../../rfc2045/content-type.js";
import { type Decodings, standardDecodings } from "../../rfc2045/transfer-encoding.js";

/** Options of `parse`. */
export interface ParseOptions extends DefectOptions {
  /** The body's type with its boundary. Needed unless the source carries one, which it overrules. */
  readonly contentType?: string | ContentType | null | undefined;
  /** Bounds on the input. Those left out keep their defaults. */
  readonly limits?: Limits | undefined;
  /** The charset of text that names none. Default: UTF-8. */
  readonly charset?: string | undefined;
}

/** Options of `read` and `parseStream`. */
export interface ReadOptions extends ParseOptions {
  /** Stops the work with the signal's reason, and releases the source. */
  readonly signal?: AbortSignal | undefined;
  /** Called for each chunk that is taken from the source. */
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

/** What email does differently from HTTP when it reads a part. */
export interface Dialect {
  readonly limits: ResolvedLimits;
  readonly charsets: Charsets;
  readonly decodings: Decodings;
  /** Chooses how content of a type is read as text. `charset` is the caller's option. */
  readonly readText?: (type: ContentType, charset: Decode | undefined) => Decode;
}

const HTTP: Dialect = {
  limits: DEFAULT_LIMITS,
  charsets: platformCharsets,
  decodings: standardDecodings,
};

/** The parse that a streamed part came from, whose options a parse of that part goes on with. */
export interface Enclosure {
  readonly context: ParseContext;
  readonly depth: number;
}

/** What all steps of one parse share. */
export class ParseContext {
  readonly options: ParseOptions;
  readonly dialect: Dialect;
  readonly limits: ResolvedLimits;
  readonly log: DefectLog;
  /** The caller's `charset`. */
  readonly charset: Decode | undefined;
  /** The multiparts around the input. */
  readonly outerDepth: number;
  /** The parts so far, counted together with those of an enclosing parse. */
  readonly budget: { parts: number };

  constructor(options: ParseOptions, enclosure?: Enclosure, dialect = HTTP) {
    checkOptions(options);
    if (enclosure) {
      const outer = enclosure.context.options;
      const { strict = outer.strict, onDefect = outer.onDefect, charset = outer.charset } = options;
      options = { ...options, strict, onDefect, charset };
    }
    this.options = options;
    this.dialect = dialect;
    this.limits = resolveLimits(options.limits, enclosure?.context.limits ?? dialect.limits);
    this.log = new DefectLog(options);
    this.charset = charsetOption(options.charset, dialect.charsets);
    this.outerDepth = enclosure?.depth ?? 0;
    this.budget = enclosure?.context.budget ?? { parts: 0 };
  }
}

function checkOptions(options: ReadOptions): void {
  expectObject(options, "The options");
  for (const name in options) {
    // Ignoring it would leave a server without the bound that it believes it has.
    if (name === "limit" || name in DEFAULT_LIMITS) {
      throw misuse(
        `There is no option ${quote(name)}. Pass limits as { limits: { fileBytes: … } }.`,
      );
    }
  }
  expectCallback(options.onProgress, "onProgress");
  const signal = options.signal as Partial<AbortSignal> | null | undefined;
  if (signal && typeof signal.throwIfAborted !== "function") {
    throw misuse("The signal option must be an AbortSignal, such as a controller's signal.");
  }
}

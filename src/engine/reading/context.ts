import {
  charsetOption,
  type Decode,
  DEFAULT_LIMITS,
  DefectLog,
  type DefectOptions,
  expectCallback,
  expectObject,
  type Limits,
  misuse,
  type Named,
  quote,
  type ResolvedLimits,
  resolveLimits,
} from "../../core/internal.js";
import type { Progress } from "../sources/source.js";
import type { ContentType } from "../../rfc2045/internal.js";
import type { Rules } from "./rules.js";

/** Options of `parse`. */
export interface ParseOptions extends DefectOptions {
  /** The body's type with its boundary. Needed unless the source carries one, which it overrules. */
  readonly contentType?: string | ContentType | null | undefined;
  /** Bounds on the input. Those left out keep their defaults. */
  readonly limits?: Limits | undefined;
  /** The charset of text that names none. Default: UTF-8. */
  readonly charset?: string | undefined;
  /**
   * Read the broken framing of senders that you cannot fix, such as cameras, with a defect for each
   * repair. Content that is cut off is still an error. It does nothing in email. Default: `false`.
   */
  readonly lenient?: boolean | undefined;
}

/** Options of `read` and `parseStream`. */
export interface ReadOptions extends ParseOptions {
  /** Stops the work with the signal's reason, and releases the source. */
  readonly signal?: AbortSignal | undefined;
  /** Called for each chunk that is taken from the source. */
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

/** The parse that a streamed part came from, whose options a parse of that part goes on with. */
export interface Enclosure {
  readonly context: ParseContext;
  readonly depth: number;
}

/** Whether a parse makes one value of the whole input, or hands out parts and forgets them. */
export type Extent = "whole" | "stream";

/** What all steps of one parse share. */
export class ParseContext {
  readonly rules: Rules;
  readonly options: ParseOptions;
  readonly extent: Extent;
  readonly limits: ResolvedLimits;
  readonly log: DefectLog;
  /** Whether anyone can see the defects. If not, those that cost time need no looking for. */
  readonly isObserved: boolean;
  readonly isLenient: boolean;
  /** The caller's `charset`. */
  readonly charset: Decode | undefined;
  /** The multiparts around the input. */
  readonly outerDepth: number;
  /** Whether the input may not end inside a multipart. */
  readonly needsClose: boolean;
  /** The parts so far, counted together with those of an enclosing parse. */
  readonly budget: { parts: number };
  /** The memory that the parsed headers take so far. */
  headCost = 0;
  /** The part that is being read, if it has a name, for errors to tell. */
  part: Named | undefined = undefined;

  constructor(rules: Rules, options: ParseOptions, extent: Extent, enclosure?: Enclosure) {
    checkOptions(options);
    if (enclosure) {
      const outer = enclosure.context.options;
      const { strict = outer.strict, onDefect = outer.onDefect, charset = outer.charset } = options;
      options = {
        ...options,
        strict,
        onDefect,
        charset,
        lenient: options.lenient ?? outer.lenient,
      };
    }
    this.rules = rules;
    this.options = options;
    this.extent = extent;
    this.limits = resolveLimits(options.limits, enclosure?.context.limits ?? rules.limits);
    this.log = new DefectLog(options);
    this.isObserved = extent === "whole" || this.log.watched;
    this.isLenient = options.lenient === true && rules.isExact === true;
    this.charset = charsetOption(options.charset, rules.charsets);
    this.outerDepth = enclosure?.depth ?? 0;
    this.needsClose =
      rules.needsClose === "always" || (rules.needsClose === "outermost" && !enclosure);
    this.budget = enclosure?.context.budget ?? { parts: 0 };
  }
}

export function checkOptions(options: ReadOptions): void {
  expectObject(options, "The options");
  for (const name in options) {
    // Ignoring it would leave a server without the bound that it believes it has.
    if (name === "limit" || name in DEFAULT_LIMITS) {
      // An application may well keep lists of its own under these two.
      if (/^(?:files|fields)$/.test(name) && typeof Reflect.get(options, name) !== "number")
        continue;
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

import { expectObject, type LimitName, MimeError, misuse, quote } from "./error.js";

/** Bounds on untrusted input. Each is inclusive and never truncates; `Infinity` lifts it. */
export interface Limits {
  /** Parts, over all nesting levels. Default: 10,000. */
  readonly parts?: number | undefined;
  /** The files of a form, those that `accept` declines included, but no blank input. Default: none. */
  readonly files?: number | undefined;
  /** The fields of a form. Default: none. */
  readonly fields?: number | undefined;
  /** Multiparts within each other, the outermost included. Default: 64. */
  readonly depth?: number | undefined;
  /** One header block with its blank line. Default: 64 KiB; 1 MiB in email. */
  readonly headerBytes?: number | undefined;
  /** A preamble, and an epilogue. Default: 1 MiB. */
  readonly preambleBytes?: number | undefined;
  /** One form field, after transfer decoding. Default: 16 MiB. */
  readonly fieldBytes?: number | undefined;
  /** One file, or one part outside forms, after transfer decoding. Default: none. */
  readonly fileBytes?: number | undefined;
  /** The whole body. Default: none; 4 GiB when writing to disk. */
  readonly totalBytes?: number | undefined;
  /**
   * What `read()`, or a streamed part's `bytes()` or `text()`, gathers; and apart from that, the parsed
   * headers that `parse()` and `read()` keep. Default: 128 MiB.
   */
  readonly memoryBytes?: number | undefined;
}

export type ResolvedLimits = { readonly [Name in keyof Limits]-?: number };

export const DEFAULT_MEMORY_BYTES = 134_217_728;

export const DEFAULT_LIMITS: ResolvedLimits = {
  parts: 10_000,
  files: Infinity,
  fields: Infinity,
  depth: 64,
  headerBytes: 65_536,
  preambleBytes: 1_048_576,
  fieldBytes: 16_777_216,
  fileBytes: Infinity,
  totalBytes: Infinity,
  memoryBytes: DEFAULT_MEMORY_BYTES,
};

export function checkLimit(name: string, value: unknown): number {
  if (typeof value === "number" && value >= 0) return value;
  throw misuse(`${name} must be a number from 0 to Infinity, not ${quote(value)}.`);
}

export function resolveLimits(given: Limits | undefined, base = DEFAULT_LIMITS): ResolvedLimits {
  if (given === undefined) return base;
  expectObject(given, "limits");
  const limits = { ...base };
  for (const [name, value] of Object.entries(given)) {
    // A misspelt limit would otherwise leave a server without the bound that it believes it has.
    if (!Object.hasOwn(base, name)) {
      throw misuse(`There is no limit ${quote(name)}. Use ${Object.keys(base).join(", ")}.`);
    }
    if (value !== undefined) limits[name as keyof Limits] = checkLimit(`limits.${name}`, value);
  }
  return limits;
}

/**
 * `what` is the start of a sentence, like "A field is larger". A server shows the message to the sender,
 * so it gives no advice that is meant for the server.
 */
export function limitExceeded(
  limit: LimitName,
  value: number,
  what: string,
  offset?: number,
  hint?: string,
): MimeError {
  const unit = limit.endsWith("Bytes") ? " bytes" : "";
  const option = limit === "maxBytes" ? limit : `limits.${limit}`;
  const message = `${what} than the limit of ${value}${unit} (${option}).`;
  const details = { status: 413, limit, offset };
  return new MimeError("limit-exceeded", hint ? `${message} ${hint}` : message, details);
}

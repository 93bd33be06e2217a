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

/** The option that a `limit-exceeded` error names. */
export type LimitName = keyof Limits | "maxBytes";

/**
 * Renders and parses MIME multipart. Each layer is also an entry point of its own, such as
 * `partwise/rfc7578`, which loads less.
 *
 * @module partwise
 */
export * as rfc2045 from "./rfc2045/index.js";
export * as rfc2046 from "./rfc2046/index.js";
export * as rfc2047 from "./rfc2047/index.js";
export * as rfc5322 from "./rfc5322/index.js";
export * as rfc7578 from "./rfc7578/index.js";

export type { Content, ReplayableContent } from "./engine/sources/content.js";
export type { Defect, DefectOptions } from "./core/defects.js";
export type { DefectCode } from "./core/defect-codes.js";
export { type ErrorCode, MimeError, type MimeErrorDetails } from "./core/error.js";
export type { LimitName, Limits } from "./core/limit-options.js";
export type { Input, Progress, Source } from "./engine/sources/source.js";
export type { ByteStream } from "./engine/sources/streams.js";
export type { Body, ParseOptions, ReadOptions, StreamedPart } from "./rfc2046/index.js";

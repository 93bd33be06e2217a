/**
 * Multipart bodies of any subtype, nested to any depth.
 *
 * @module rfc2046
 */
export type { Entity, EntityBase } from "./entity.js";
export { Multipart, type MultipartOptions } from "./multipart.js";
export { parse, parseStream, read, type StreamOptions } from "./parse.js";
export { Part, type PartOptions } from "./part.js";
export type { ParseOptions, ReadOptions } from "../engine/reading/context.js";
export type { StreamedPart } from "../engine/reading/streamed-part.js";
export { render, type RenderOptions, renderStream, type RenderStreamOptions } from "./render.js";
export type { Body } from "../engine/writing/body.js";

/**
 * HTTP forms: `multipart/form-data`.
 *
 * @module rfc7578
 */
export { type Escape, escapeContentDisposition } from "./escape.js";
export { FormField, type FormFieldInit } from "./field.js";
export { FormFile, type FormFileInit } from "./file.js";
export { Form, type FormEntry, type ValidateOptions } from "./form.js";
export type { FormInput } from "./input.js";
export type { FormObject, FormValue, ToObjectOptions } from "./object-decoder.js";
export type { FromObjectOptions } from "./object-encoder.js";
export { type SchemaIssue, type StandardSchema, ValidationError } from "./object-schema.js";
export { type FormParseOptions, type FormReadOptions, parse, parseStream, read } from "./parse.js";
export { type FormRenderOptions, render } from "./render.js";
export type { StreamedEntry } from "./streamed-entry.js";

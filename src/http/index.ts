/**
 * Bodies and forms with `fetch`: uploads with progress, requests and responses.
 *
 * @module http
 */
export { HttpError } from "./http-error.js";
export { readForm } from "./read-form.js";
export { type BodyRequestInit, toRequestInit } from "./request-init.js";
export { toResponse } from "./response.js";
export { upload, type UploadOptions } from "./upload.js";

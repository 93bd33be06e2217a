/**
 * Encoded words: non-ASCII text in mail headers.
 *
 * @module rfc2047
 */
export { parse } from "./parse.js";
export { render } from "./render.js";

/** All that other layers may use of this one. The package does not export it. */
export { decodeName, decodeWords } from "./parse.js";
export { encodeWords, survivesAsIs } from "./render.js";

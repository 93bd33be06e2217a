import type { Decoders } from "./decoders.js";

/** The runtime's `TextDecoder`. That of browsers, Bun and Deno follows the standard; Node's does not. */
export const decoders: Decoders = {
  encodingOf(label) {
    try {
      return new TextDecoder(label).encoding;
    } catch {
      return undefined;
    }
  },
  create(encoding) {
    const decoder = new TextDecoder(encoding);
    if (encoding !== "euc-kr" && encoding !== "big5") return decoder;
    // Node reads their extensions as controls or private characters, of which the standard's have none.
    return {
      decode: (...args) => decoder.decode(...args).replace(/[\x80-\x9f\p{Co}]/gu, "\ufffd"),
    };
  },
};

import { normalizeEncoding, TextDecoder } from "@exodus/bytes/encoding.js";
import type { Decoders } from "../../core/internal.js";

/**
 * Decoders with tables of their own, which are the same on every runtime and weigh 100 kB. The
 * build makes this a file of its own, so that the `imports` of package.json can put one of
 * `core/decoders/` in its place: `on-demand.ts` on Node, and `platform.ts` in a bundle for browsers.
 */
export const decoders: Decoders = {
  encodingOf(label) {
    const name = normalizeEncoding(label);
    // Browsers use this one to block charsets.
    return name === null || name === "replacement" ? undefined : name;
  },
  create: (encoding) => new TextDecoder(encoding),
};

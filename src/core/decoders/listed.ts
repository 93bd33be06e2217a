import { normalizeEncoding } from "@exodus/bytes/encoding-lite.js";
import type { Decoders } from "./decoders.js";
import { decoders as platform } from "./platform.js";

/**
 * The runtime's decoders behind a list of their labels, for servers without a disk. The runtime
 * throws for each unknown label, and a body that is full of them would keep it busy.
 */
export const decoders: Decoders = {
  ...platform,
  encodingOf(label) {
    const name = normalizeEncoding(label);
    return name === null || name === "replacement" ? undefined : platform.encodingOf(name);
  },
};

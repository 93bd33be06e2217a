import { limitExceeded } from "../../core/internal.js";
import type { ParseContext } from "./context.js";

/** About what an engine needs for the objects of one header or parameter. */
const ITEM_BYTES = 128;
/** Up to this many in each block, `limits.parts` bounds them well enough. */
const FREE_ITEMS = 32;

/**
 * What a header block takes once it is parsed, beyond its text. For the shortest lines and parameters
 * that is 30 times their size, so a bound on the input alone would not keep a heap from filling up.
 */
export function parsedCost(block: string): number {
  let items = 0;
  for (const mark of "\n;") {
    for (let at = block.indexOf(mark); at >= 0; at = block.indexOf(mark, at + 1)) items++;
  }
  return Math.max(0, items - FREE_ITEMS) * ITEM_BYTES;
}

/** Holds the parsed headers of all parts to `limits.memoryBytes`, where all of them are kept. */
export function countHead(context: ParseContext, block: string, offset: number): void {
  const { extent, limits } = context;
  if (extent === "stream" || (context.headCost += parsedCost(block)) <= limits.memoryBytes) return;
  const what = "There are so many headers and parameters that they take more memory";
  throw limitExceeded("memoryBytes", limits.memoryBytes, what, offset);
}

import type { ReplayableContent } from "../../engine/internal.js";

/** Content of which any piece can be read by itself: a `Blob`, what `fileFromPath` gives, or your own. */
export interface RangeContent {
  /** In bytes. */
  readonly size: number;
  /** Its Content-Type. */
  readonly type?: string | undefined;
  /** When it last changed, in milliseconds since 1970. */
  readonly lastModified?: number | undefined;
  /** The bytes from `start` up to, but not including, `end`. It should open nothing until it is read. */
  slice(start: number, end: number): ReplayableContent;
}

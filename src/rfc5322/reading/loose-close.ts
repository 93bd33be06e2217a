import { DASH } from "../../core/internal.js";
import type { Level, Verdict, Window } from "../../engine/internal.js";

/** A close delimiter that a gateway's footer or a stray tag has run into, as in `--b-->`. */
export function looseClose({ bytes }: Window, at: number, level: Level): Verdict {
  if (!level.used || bytes[at] !== DASH || bytes[at + 1] !== DASH) return "near";
  const flaw = "Text follows a close delimiter on its line. It is read as the epilogue.";
  return { level, closing: true, eol: 0, end: at + 2, flaw };
}

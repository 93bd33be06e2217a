import { DEFAULT_LIMITS, platformCharsets } from "../../core/internal.js";
import type { Rules } from "../../engine/internal.js";
import { standardDecodings } from "../../rfc2045/internal.js";

/** A form refuses what would lose an entry, or what two parsers could read differently. */
export const FORM: Rules = {
  limits: DEFAULT_LIMITS,
  charsets: platformCharsets,
  decodings: standardDecodings,
  needsClose: "always",
  isExact: true,
  descends: true,
  partMark: /content-disposition:[ \t]*form-data/i,
};

import { platformCharsets } from "../../core/charset.js";
import { DEFAULT_LIMITS } from "../../core/limits.js";
import type { Rules } from "../../engine/reading/rules.js";
import { standardDecodings } from "../../rfc2045/transfer-encoding.js";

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

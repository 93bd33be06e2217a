import { DEFAULT_LIMITS } from "../../core/limits.js";
import { type Decoding, standardDecodings } from "../../rfc2045/transfer-encoding.js";
import type { Rules } from "../../engine/reading/rules.js";
import { headersGoOn } from "../../rfc2046/reading/damaged-head.js";
import { mailCharsets } from "./charsets.js";
import { messagePrefix } from "./prefix.js";
import { readText } from "./text-decoding.js";
import { UuDecoder } from "./uuencode.js";

const UUENCODE: Decoding = { create: () => new UuDecoder(), defect: "invalid-uuencode" };

/** How email is read. Its header blocks can be large, with thousands of recipients. */
export const MAIL: Rules = {
  limits: { ...DEFAULT_LIMITS, headerBytes: 1_048_576 },
  charsets: mailCharsets,
  decodings: (name) =>
    standardDecodings(name) ?? (/^(?:x-)?uue(?:ncoded?)?$/.test(name) ? UUENCODE : undefined),
  readText,
  needsClose: "never",
  descends: true,
  prefix: messagePrefix,
  headersGoOn,
};

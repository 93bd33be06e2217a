import { DEFAULT_LIMITS } from "../../core/limits.js";
import { QuotedPrintableDecoder } from "../../rfc2045/quoted-printable-decoder.js";
import { type Decoding, standardDecodings } from "../../rfc2045/transfer-encoding.js";
import { decodeUsualLines } from "../../rfc2045/usual-lines.js";
import type { Rules } from "../../engine/reading/rules.js";
import { headersGoOn } from "../../rfc2046/reading/damaged-head.js";
import { Base64TextDecoder } from "./base64-text.js";
import { mailCharsets } from "./charsets.js";
import { looseClose } from "./loose-close.js";
import { messagePrefix } from "./prefix.js";
import { UuDecoder } from "./uuencode.js";

const UUENCODE: Decoding = { create: () => new UuDecoder(), defect: "invalid-uuencode" };
const BASE64_TEXT: Decoding = { create: () => new Base64TextDecoder(), defect: "invalid-base64" };
const QUOTED_PRINTABLE: Decoding = {
  create: () => new QuotedPrintableDecoder(decodeUsualLines),
  defect: "invalid-quoted-printable",
};

/** How email is read. Its header blocks can be large, with thousands of recipients. */
export const MAIL: Rules = {
  limits: { ...DEFAULT_LIMITS, headerBytes: 1_048_576 },
  charsets: mailCharsets,
  decodings(name, type) {
    if (name === "quoted-printable") return QUOTED_PRINTABLE;
    if (name === "base64" && type?.type === "text") return BASE64_TEXT;
    return /^(?:x-)?uue(?:ncoded?)?$/.test(name) ? UUENCODE : standardDecodings(name);
  },
  needsClose: "never",
  descends: true,
  prefix: messagePrefix,
  headersGoOn,
  mend: looseClose,
};

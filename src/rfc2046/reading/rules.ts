import { DEFAULT_LIMITS, platformCharsets } from "../../core/internal.js";
import type { Rules } from "../../engine/internal.js";
import { standardDecodings } from "../../rfc2045/internal.js";
import { headersGoOn } from "./damaged-head.js";

function rules(descends: boolean, eager: boolean): Rules {
  return {
    limits: DEFAULT_LIMITS,
    charsets: platformCharsets,
    decodings: standardDecodings,
    needsClose: "outermost",
    isExact: true,
    descends,
    eager,
    headersGoOn,
  };
}

/** How a body is read as a tree, part by part, and as a live feed. */
export const TREE = /* @__PURE__ */ rules(true, false);
export const PARTS = /* @__PURE__ */ rules(false, false);
export const LIVE = /* @__PURE__ */ rules(false, true);

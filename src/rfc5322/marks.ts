/** A message is told by this key. With `instanceof`, a program that only composes would bundle its class. */
export const IS_MESSAGE = /* @__PURE__ */ Symbol();

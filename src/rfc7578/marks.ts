/**
 * Forms and entries are told by these keys. With `instanceof`, a program that only renders would bundle
 * their classes, and with them all that reads headers.
 */

export const IS_FORM = /* @__PURE__ */ Symbol();

/** The method by which an entry gives a copy of itself under another name. */
export const WITH_NAME = /* @__PURE__ */ Symbol();

export function hasMark(value: unknown, mark: symbol): boolean {
  return typeof value === "object" && value !== null && mark in value;
}

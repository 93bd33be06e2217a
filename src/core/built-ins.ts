interface BuiltIns {
  Date: Date;
  Map: Map<unknown, unknown>;
  Promise: Promise<unknown>;
  Set: Set<unknown>;
}

/** `instanceof`, but also for a value from another realm, such as all that Node gives a test in Jest. */
export function isBuiltIn<Name extends keyof BuiltIns>(
  value: unknown,
  name: Name,
): value is BuiltIns[Name] {
  return typeof value === "object" && Object.prototype.toString.call(value) === `[object ${name}]`;
}

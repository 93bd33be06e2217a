/** Runs an app's function. A throw, or the rejection of an async one, must not end the process. */
export function attempt(call: () => unknown, fail: (error: unknown) => void): void {
  // A falsy reason would pass for success.
  const report = (error: unknown): void => fail(error || new Error("A callback failed"));
  try {
    const result = call() as Partial<PromiseLike<unknown>> | null | undefined;
    result?.then?.(undefined, report);
  } catch (error) {
    report(error);
  }
}

/** The first answer of an app's function that takes a callback. */
export function ask<Value>(
  call: (callback: (error?: unknown, value?: Value) => void) => unknown,
): Promise<Value> {
  return new Promise((resolve, reject) => {
    attempt(
      () => call((error, value) => (error ? reject(error) : resolve(value as Value))),
      reject,
    );
  });
}

/** Adds properties to what an app gave as an error, which may be a string or frozen. */
export function annotate(error: unknown, properties: Record<string, unknown>): void {
  if (Object(error) !== error) return;
  for (const [key, value] of Object.entries(properties)) Reflect.set(error as object, key, value);
}

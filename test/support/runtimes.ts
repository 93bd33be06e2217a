import { expect, vi } from "vitest";

const NATIVE = "../../src/core/native.js";

async function load<Module>(hasBuffer: boolean, importer: () => Promise<Module>): Promise<Module> {
  vi.resetModules();
  if (!hasBuffer)
    vi.doMock(NATIVE, async (original) => ({ ...(await original<object>()), native: undefined }));
  try {
    expect((await import(NATIVE)).native).toBe(hasBuffer ? Buffer : undefined);
    return await importer();
  } finally {
    vi.doUnmock(NATIVE);
  }
}

/** For `describe.each`: `load` imports source afresh, with and without the paths that use `Buffer`. */
export const RUNTIMES = [true, false].map((hasBuffer) => ({
  name: hasBuffer ? "with Buffer" : "without Buffer",
  load: <Module>(importer: () => Promise<Module>) => load(hasBuffer, importer),
}));

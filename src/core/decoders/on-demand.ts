import type { Decoders } from "./decoders.js";
import { decoders as platform } from "./platform.js";

interface Runtime {
  process?: Partial<Pick<NodeJS.Process, "getBuiltinModule">>;
}

/** It imports nothing of Node, so that a browser can load this file as it is. */
function requireTables(): unknown {
  try {
    // For CommonJS, and for a bundler that takes the build meant for Node.
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    return require("#decoders/on-demand");
  } catch {
    const module = (globalThis as Runtime).process?.getBuiltinModule?.("node:module");
    // From the place of this code in dist/. The URL tells deployment tools to take the file along.
    const file = new URL("../decoders/tables.cjs", import.meta.url);
    return module?.createRequire(file)("./tables.cjs");
  }
}

function load(): Decoders {
  try {
    return (requireTables() as { decoders: Decoders } | undefined)?.decoders ?? platform;
  } catch {
    return platform;
  }
}

let loaded: Decoders | undefined;

/**
 * The tables, read from disk when first needed; where there is no disk, the runtime's decoders. In
 * an application's bundle, the `imports` of package.json put another file of this folder in its place.
 */
export const decoders: Decoders = {
  encodingOf: (label) => (loaded ??= load()).encodingOf(label),
  create: (encoding) => (loaded ??= load()).create(encoding),
};

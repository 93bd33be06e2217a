import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

// These tests see the package as its users do: built, packed and installed, which needs the registry.
export default defineConfig({
  root: fileURLToPath(new URL("../..", import.meta.url)),
  test: { include: ["test/package/*.test.ts"], testTimeout: 300_000, hookTimeout: 300_000 },
});

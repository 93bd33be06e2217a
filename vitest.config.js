import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const src = fileURLToPath(new URL("src", import.meta.url));

export default defineConfig({
  resolve: {
    // Tests import the package by name, as users do, and get the source.
    alias: [
      { find: /^partwise$/, replacement: `${src}/index.ts` },
      { find: /^partwise\/(\w+)$/, replacement: `${src}/$1/index.ts` },
    ],
  },
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["**/node_modules/**", "test/interop/**", "test/package/**"],
    setupFiles: ["test/support/seed.ts"],
    testTimeout: 60_000,
  },
});

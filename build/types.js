/**
 * The declarations in dist/. There is one set, so that a class is one type wherever it is imported.
 * It is marked as CommonJS, which both kinds of module can import under `module: node16`.
 */
import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { join } from "node:path/posix";
import { ENTRIES, ROOT, write } from "./entries.js";

const TSC = createRequire(import.meta.url).resolve("typescript/bin/tsc");

/** The type of what `require` gives of an entry with a default export. */
function asFunction(from, names) {
  const list = names.filter((name) => name !== "default").join(", ");
  return [
    `import main, { ${list} } from "${from}";`,
    "declare function entry(...args: Parameters<typeof main>): ReturnType<typeof main>;",
    `declare namespace entry {\n  export { main as default, ${list} };\n}`,
    "export = entry;",
  ].join("\n");
}

export async function buildTypes() {
  // It writes the declarations even where it reports a fault.
  const { status } = spawnSync(process.execPath, [TSC], { cwd: ROOT, stdio: "inherit" });
  process.exitCode = status ?? 1;
  await write("types/package.json", '{ "type": "commonjs" }');
  for (const { path, names, hasDefault } of ENTRIES) {
    const from = `${path === "index" ? "." : ".."}/types/${path}.js`;
    const all = `export * from "${from}";`;
    const main = 'export { default } from "./index.cjs";';
    await write(`${path}.d.ts`, hasDefault ? `${all}\n${main}` : all);
    if (!hasDefault) await write(`modules/${path}.d.ts`, `export * from "${join("..", from)}";`);
    await write(`${path}.d.cts`, hasDefault ? asFunction(from, names) : all);
  }
}

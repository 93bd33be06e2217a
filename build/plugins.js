import { readFile } from "node:fs/promises";
import { relative } from "node:path";
import { build } from "rolldown";
import { ROOT } from "./entries.js";

/** A source file's path below `src/`, without its extension. */
export const pathOf = (id) => relative(`${ROOT}/src`, id).replaceAll("\\", "/").slice(0, -3);

/** Leaves an import out of the bundle where `specifierFor(path, importer)` gives one to write. */
export const importAs = (specifierFor) => ({
  name: "import-as",
  async resolveId(source, importer) {
    if (!importer || !source.startsWith(".")) return null;
    const resolved = await this.resolve(source, importer);
    const id = resolved && specifierFor(pathOf(resolved.id), pathOf(importer));
    return id ? { id, external: true, moduleSideEffects: false } : resolved;
  },
});

/** Runs a file now, and gives a plugin that replaces it by the values that it exports. */
export async function precomputed(path) {
  const { output } = await build({ input: `${ROOT}/src/${path}.ts`, write: false });
  const values = await import(`data:text/javascript,${encodeURIComponent(output[0].code)}`);
  const code = Object.entries(values)
    .map(([name, value]) => `export const ${name} = ${JSON.stringify(value)};`)
    .join("\n");
  return { name: "precomputed", load: (id) => (pathOf(id) === path ? code : null) };
}

/** An engine skips a string much faster than the same data as literals, until it is needed. */
export const jsonAsText = {
  name: "json-as-text",
  async load(id) {
    if (!id.endsWith(".json")) return null;
    const text = JSON.stringify(JSON.parse(await readFile(id, "utf8")));
    return { code: `module.exports = JSON.parse(${JSON.stringify(text)});`, moduleType: "js" };
  },
};

/** In an application that is bundled as an ES module, `require("node:buffer")` would throw. */
export const bufferWithoutRequire = {
  name: "buffer-without-require",
  resolveId: (source) => (source === "node:buffer" ? "\0buffer" : null),
  load: (id) =>
    id === "\0buffer"
      ? 'export const { isAscii } = process.getBuiltinModule("node:buffer");'
      : null,
};

/** One wider character makes an engine hold a whole file in two bytes a character, and load it slower. */
export const asciiOnly = {
  name: "ascii-only",
  generateBundle(options, chunks) {
    const escape = (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`;
    for (const chunk of Object.values(chunks))
      chunk.code = chunk.code.replace(/[^\0-\x7f]/g, escape);
  },
};

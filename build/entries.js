import { mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

const manifest = JSON.parse(await readFile(`${ROOT}/package.json`, "utf8"));

async function describe(key) {
  const path = `${key}/index`.slice(2);
  const source = await readFile(`${ROOT}/src/${path}.ts`, "utf8");
  // An index.ts has nothing but lists of exports, in which a name is the last word of its item.
  const names = [...source.matchAll(/^export (?:type )?\{([^}]*)\}/gm)].flatMap(([, list]) =>
    list.match(/\w+(?=\s*(?:,|$))/g),
  );
  return { name: manifest.name + key.slice(1), path, names, hasDefault: names.includes("default") };
}

/**
 * The entry points, which the `exports` of package.json list. `name` is what users import, such as
 * `partwise/http`; `path` is its file below `src/` and `dist/` without an extension, `http/index`;
 * `names` are its listed exports, types included.
 */
export const ENTRIES = await Promise.all(
  Object.keys(manifest.exports)
    .filter((key) => key !== "./package.json")
    .map(describe),
);

/** Writes a file below `dist/`. */
export async function write(path, text) {
  await mkdir(dirname(`${ROOT}/dist/${path}`), { recursive: true });
  await writeFile(`${ROOT}/dist/${path}`, `${text}\n`);
}

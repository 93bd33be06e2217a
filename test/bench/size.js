import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

const root = fileURLToPath(new URL("../..", import.meta.url));

export function bundle(contents) {
  return buildSync({
    stdin: { contents, resolveDir: root },
    bundle: true,
    minify: true,
    format: "esm",
    external: ["node:*"],
    write: false,
    metafile: true,
  });
}

/** What each entry point, and each of two typical applications, adds to a browser bundle. */
export function measureSizes() {
  const { exports } = JSON.parse(readFileSync(`${root}/package.json`, "utf8"));
  const entryPoints = Object.keys(exports)
    .filter((path) => !path.endsWith(".json"))
    .map((path) => ({
      title: `\`partwise${path.slice(1)}\``,
      code: `export * from "partwise${path.slice(1)}"`,
    }));
  const applications = [
    { title: "Renders forms", aim: 8000, code: 'export { render } from "partwise/rfc7578"' },
    {
      title: "Renders and parses forms",
      aim: 15_000,
      code: 'export { render, parseStream } from "partwise/rfc7578"',
    },
  ];
  return [...applications, ...entryPoints].map(({ title, aim, code }) => {
    const { contents } = bundle(code).outputFiles[0];
    return {
      title,
      aim,
      minified: contents.length,
      gzipped: gzipSync(contents, { level: 9 }).length,
    };
  });
}

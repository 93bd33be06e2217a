import { copyFile, readdir } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { ENTRIES } from "../../build/entries.js";
import { Project, ROOT } from "./project.js";

const names = ENTRIES.map(({ name }) => name);
const tool = (name: string) => join(ROOT, "node_modules/.bin", name);

const project = await Project.create();
let tarball: string;
beforeAll(async () => {
  tarball = await project.installPacked();
});
afterAll(() => project.remove());

test("the tarball holds the build, the README and the licence, and no more", async () => {
  const files = await readdir(join(project.folder, "node_modules/partwise"));
  expect(files.sort()).toEqual(["LICENSE", "README.md", "dist", "package.json"]);
});

test("publint finds nothing", async () => {
  expect(await project.run(tool("publint"), ["run", "--strict", tarball])).toContain("All good");
});

// The ignored rule predates require(esm), which the tests below cover.
test("each entry point resolves to its types", async () => {
  const report = await project.run(tool("attw"), [
    tarball,
    "--ignore-rules",
    "cjs-resolves-to-esm",
  ]);
  for (const name of names) expect(report).toContain(`"${name}"`);
});

test.for(names)("require() and import give the same %s", async (name) => {
  await project.write(
    "load.cjs",
    `const required = require("${name}");
     import("${name}").then((imported) => {
       const keys = Object.keys(imported);
       console.log(keys.length > 0 && keys.every((key) => imported[key] === required[key]));
     });`,
  );
  expect(await project.run(process.execPath, ["load.cjs"], { FORCE_COLOR: "0" })).toBe("true\n");
});

test("the first example runs outside the checkout", async () => {
  await copyFile(join(ROOT, "docs/examples/upload.js"), join(project.folder, "upload.js"));
  expect(await project.run(process.execPath, ["upload.js"])).toContain("The server answered 204");
});

test("the command is installed", async () => {
  const help = await project.run(join(project.folder, "node_modules/.bin/partwise"), ["--help"]);
  expect(help).toContain("inspect");
});

test.for([
  ["partwise/rfc2045", []],
  ["partwise/rfc2046", []],
  ["partwise/rfc2047", []],
  ["partwise/rfc7578", []],
  ["partwise/http", []],
  ["partwise/node", ["mime"]],
  ["partwise/rfc5322", ["@exodus/bytes", "mime"]],
] as const)("%s loads these other packages: %j", async ([name, packages]) => {
  await project.write(
    "hooks.js",
    `import { writeSync } from "node:fs";
     export function load(url, context, next) {
       writeSync(1, url + "\\n");
       return next(url, context);
     }`,
  );
  const urls = await project.evaluate(
    `import { register } from "node:module";
     register("./hooks.js", import.meta.url);
     await import("${name}");`,
  );
  const loaded = new Set(urls.match(/(?<=node_modules\/)(?:@[^/]+\/)?[^/]+/g));
  expect([...loaded].sort()).toEqual([...packages, "partwise"]);
});

test("importing prints nothing, starts nothing and changes no global", async () => {
  const output = await project.evaluate(
    `import { deepStrictEqual } from "node:assert";
     const shared = [globalThis, Symbol, Object.prototype, Uint8Array.prototype, ReadableStream.prototype];
     const state = () => [
       shared.map((object) => Reflect.ownKeys(object)),
       process.eventNames(),
       process.getActiveResourcesInfo().filter((kind) => kind === "Timeout"),
     ];
     const before = state();
     for (const name of ${JSON.stringify(names)}) await import(name);
     deepStrictEqual(state(), before);`,
  );
  expect(output).toBe("");
});

test.for([
  { where: "Node", lib: "es2022", types: "node", files: ["web.ts", "node.ts", "required.cts"] },
  { where: "Node with the DOM", lib: "es2022,dom", types: "node", files: ["web.ts", "node.ts"] },
  { where: "a browser", lib: "es2022,dom", types: "", files: ["web.ts"] },
])("a strict TypeScript program for $where compiles", async ({ lib, types, files }) => {
  for (const file of files) {
    await copyFile(join(ROOT, "test/package/consumer", file), join(project.folder, file));
  }
  const compilerOptions = {
    target: "es2022",
    module: "nodenext",
    lib: lib.split(","),
    types: types ? [types] : [],
    typeRoots: [join(ROOT, "node_modules/@types")],
    strict: true,
    exactOptionalPropertyTypes: true,
    skipLibCheck: false,
    noEmit: true,
  };
  await project.write("tsconfig.json", JSON.stringify({ compilerOptions, files }));
  expect(await project.run(tool("tsc"), ["--pretty", "false"])).toBe("");
});

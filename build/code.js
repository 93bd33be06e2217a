/**
 * The JavaScript in dist/, in three forms:
 *
 * - `<entry>/index.js` and `chunks/*.js`, for runtimes. Start-up is mostly the count of files.
 * - `<entry>/index.cjs` and `chunks/*.cjs`, for a `require` that cannot load ES modules, as Jest's.
 * - `modules/`, one file for each source file, for bundlers, which drop whole files best.
 */
import { build } from "rolldown";
import { ENTRIES, ROOT, write } from "./entries.js";
import { importAs, jsonAsText, pathOf, precomputed } from "./plugins.js";

const TABLES = "core/decoders/tables";
const ON_DEMAND = "core/decoders/on-demand";

/** A file goes to the first chunk that matches it. */
const CHUNKS = {
  base: /^(?:core|rfc2047|rfc2045|engine|rfc2046)\//,
  forms: /^rfc7578\//,
  email: /^rfc5322\//,
  http: /^http\//,
  files: /^node\//,
};

const inputOf = (paths) => Object.fromEntries(paths.map((path) => [path, `src/${path}.ts`]));
const entryPaths = ENTRIES.map(({ path }) => path);

const toGroup = ([name, pattern]) => ({
  name,
  test: (id) => pattern.test(pathOf(id)) && !entryPaths.includes(pathOf(id)),
});

/** What `require` gives of an entry with a default export: that function, with the rest on it. */
const asFunction = (exports) => `module.exports = Object.assign(${exports}.default, ${exports});`;

/** The same over the ES modules, so that `require` and `import` share their classes. */
async function writeWrappers() {
  const code = `const entry = { ...require("./index.js") };\ndelete entry.__esModule;\n${asFunction("entry")}`;
  for (const { path } of ENTRIES.filter(({ hasDefault }) => hasDefault)) {
    for (const folder of [".", "modules"]) await write(`${folder}/${path}.wrapper.cjs`, code);
  }
}

function bundle({ input, plugins, format = "esm", platform = "neutral", treeshake, ...output }) {
  const extension = format === "cjs" ? "cjs" : "js";
  return build({
    cwd: ROOT,
    input,
    plugins,
    platform: format === "cjs" ? "node" : platform,
    external: [/^node:/, /^#/],
    treeshake,
    output: {
      dir: "dist",
      format,
      entryFileNames: `[name].${extension}`,
      chunkFileNames: `chunks/[name].${extension}`,
      exports: "named",
      esModule: true,
      polyfillRequire: false,
      minifyInternalExports: false,
      // They are in the declarations, where editors read them.
      comments: { jsdoc: false },
      ...output,
    },
    checks: { pluginTimings: false },
  });
}

export async function buildCode() {
  const table = await precomputed("core/extension-table");
  const treeshake = { moduleSideEffects: false };
  const codeSplitting = { groups: Object.entries(CHUNKS).map(toGroup) };
  const tables = { input: { "decoders/tables": `src/${TABLES}.ts` }, plugins: [jsonAsText] };
  /** The root's namespaces are then the other entry points themselves. */
  const sibling = (path, importer, extension) =>
    importer === "index" && entryPaths.includes(path) && `./${path}.${extension}`;

  await Promise.all([
    bundle({
      input: inputOf([...entryPaths, "cli/bin"]),
      plugins: [
        table,
        importAs((path, from) =>
          path === TABLES ? "#decoders/tables" : sibling(path, from, "js"),
        ),
      ],
      treeshake,
      codeSplitting,
    }),
    bundle({
      format: "cjs",
      input: inputOf(entryPaths),
      plugins: [
        table,
        importAs((path, from) =>
          path === TABLES ? "../decoders/tables.cjs" : sibling(path, from, "cjs"),
        ),
      ],
      treeshake,
      codeSplitting,
      footer: ({ isEntry, exports }) =>
        isEntry && exports.includes("default") ? asFunction("exports") : "",
    }),
    bundle({
      dir: "dist/modules",
      input: inputOf(entryPaths),
      plugins: [
        table,
        importAs((path) => [TABLES, ON_DEMAND].includes(path) && path.replace("core/", "#")),
      ],
      treeshake,
      preserveModules: true,
      preserveModulesRoot: "src",
    }),
    writeWrappers(),
    ...["platform", "listed", "on-demand"].map((name) =>
      bundle({ input: { [`decoders/${name}`]: `src/core/decoders/${name}.ts` }, treeshake }),
    ),
    bundle({ ...tables, format: "cjs" }),
    // This variant uses no `Buffer`, which in workerd differs from Node's.
    bundle({ ...tables, platform: "browser" }),
  ]);
}

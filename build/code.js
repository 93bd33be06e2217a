/** The JavaScript in dist/. docs/building.md says which loader gets which of its forms. */
import { build } from "rolldown";
import { ENTRIES, ROOT, write } from "./entries.js";
import { importAs, jsonAsText, pathOf, precomputed } from "./plugins.js";

const TABLES = "rfc5322/reading/charset-tables";
const ON_DEMAND = "core/decoders/on-demand";
const ENTRY_PATHS = ENTRIES.map(({ path }) => path);

/**
 * The layers that share a file. Start-up is mostly the count of files, so there are few. What one
 * entry point alone uses of the other layers stays in its own file.
 */
const CHUNKS = {
  base: ["core", "rfc2047", "rfc2045", "engine", "rfc2046"],
  forms: ["rfc7578"],
  email: ["rfc5322"],
  http: ["http"],
  files: ["node"],
};

const groups = Object.entries(CHUNKS).map(([name, layers]) => ({
  name,
  test: (id) => layers.includes(pathOf(id).split("/")[0]) && !ENTRY_PATHS.includes(pathOf(id)),
}));

const inputOf = (paths) => Object.fromEntries(paths.map((path) => [path, `src/${path}.ts`]));

function bundle({ input, plugins, platform = "node", moduleSideEffects = false, ...output }) {
  const extension = output.format === "cjs" ? "cjs" : "js";
  return build({
    cwd: ROOT,
    input,
    plugins,
    platform,
    external: /^#/,
    treeshake: { moduleSideEffects },
    checks: { pluginTimings: false },
    output: {
      dir: "dist",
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
  });
}

/** The root imports the other entry points as files, so that its namespaces are those very modules. */
const importSiblings = (extension, tables) =>
  importAs((path, importer) => {
    if (path === TABLES) return tables;
    return importer === "index" && ENTRY_PATHS.includes(path) && `./${path}.${extension}`;
  });

const forRuntimes = (table) =>
  bundle({
    input: inputOf([...ENTRY_PATHS, "cli/bin"]),
    plugins: [table, importSiblings("js", "#decoders/tables")],
    codeSplitting: { groups },
  });

/** What `require` gives of an entry with a default export: that function, with the rest on it. */
const asFunction = (exports) => `module.exports = Object.assign(${exports}.default, ${exports});`;

const forJest = (table) =>
  bundle({
    format: "cjs",
    input: inputOf(ENTRY_PATHS),
    plugins: [table, importSiblings("cjs", "../decoders/tables.cjs")],
    codeSplitting: { groups },
    footer: ({ exports }) => (exports.includes("default") ? asFunction("exports") : ""),
  });

function forBundlers(table) {
  const specifiers = { [TABLES]: "#decoders/tables", [ON_DEMAND]: "#decoders/on-demand" };
  return bundle({
    dir: "dist/modules",
    input: inputOf(ENTRY_PATHS),
    plugins: [table, importAs((path) => specifiers[path])],
    preserveModules: true,
    preserveModulesRoot: "src",
  });
}

/** `asFunction` over the ES modules, so that `require` and `import` share their classes. */
async function writeWrappers() {
  const code = `const { __esModule, ...entry } = require("./index.js");\n${asFunction("entry")}`;
  for (const { path } of ENTRIES.filter(({ hasDefault }) => hasDefault)) {
    for (const folder of [".", "modules"]) await write(`${folder}/${path}.wrapper.cjs`, code);
  }
}

/** The files that the `imports` of package.json choose from. */
function buildDecoders() {
  const input = { "decoders/tables": `src/${TABLES}.ts` };
  const tables = { input, plugins: [jsonAsText], moduleSideEffects: true };
  return Promise.all([
    bundle({ ...tables, format: "cjs" }),
    // This variant uses no `Buffer`, which in workerd differs from Node's.
    bundle({ ...tables, platform: "browser" }),
    ...["platform", "listed", "on-demand"].map((name) =>
      bundle({ input: { [`decoders/${name}`]: `src/core/decoders/${name}.ts` } }),
    ),
  ]);
}

export async function buildCode() {
  const table = await precomputed("core/extension-table");
  const forms = [forRuntimes, forJest, forBundlers].map((form) => form(table));
  await Promise.all([...forms, writeWrappers(), buildDecoders()]);
}

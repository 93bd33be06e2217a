/** The JavaScript in dist/. docs/building.md says which loader gets which of its forms. */
import { dirname } from "node:path";
import { build } from "rolldown";
import { ENTRIES, ROOT, write } from "./entries.js";
import {
  asciiOnly,
  bufferWithoutRequire,
  importAs,
  jsonAsText,
  pathOf,
  precomputed,
} from "./plugins.js";

const TABLES = "rfc5322/reading/charset-tables";
const ON_DEMAND = "core/decoders/on-demand";
const ENTRY_PATHS = ENTRIES.map(({ path }) => path);

/**
 * The layers that share a file. Start-up is mostly the count of files, so there are few. A chunk
 * also takes what it imports and no earlier one has, so the order is that of the layers.
 */
const CHUNKS = {
  base: ["core", "rfc2047", "rfc2045", "engine", "rfc2046", "rfc7578"],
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
    plugins: [table, importSiblings("js", "#decoders/tables"), asciiOnly],
    codeSplitting: { groups },
  });

/** An entry with a default export leaves its `index.cjs` to {@link writeWrappers}. */
const cjsName = ({ path, hasDefault }) => (hasDefault ? path.replace(/index$/, "exports") : path);

const forJest = (table) =>
  bundle({
    format: "cjs",
    input: Object.fromEntries(ENTRIES.map((entry) => [cjsName(entry), `src/${entry.path}.ts`])),
    plugins: [table, importSiblings("cjs", "../decoders/tables.cjs")],
    codeSplitting: { groups },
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

/**
 * Of an entry with a default export, `require` gives that function, with all exports on it. They
 * come from the same build as the loader takes of other entries, so that classes are shared.
 */
async function writeWrappers() {
  for (const { path } of ENTRIES.filter(({ hasDefault }) => hasDefault)) {
    const lines = [
      `const { __esModule, ...entry } = require("#entries/${dirname(path)}");`,
      "module.exports = Object.assign(entry.default, entry);",
    ];
    await write(`${path}.cjs`, lines.join("\n"));
  }
}

/** The files that the `imports` of package.json choose from. */
function buildDecoders() {
  const tables = (name, ...plugins) => ({
    input: { [`decoders/${name}`]: `src/${TABLES}.ts` },
    plugins: [jsonAsText, ...plugins],
    moduleSideEffects: true,
  });
  return Promise.all([
    bundle(tables("tables")),
    bundle({ ...tables("tables", bufferWithoutRequire), format: "cjs" }),
    // It needs no `Buffer`, but leaves single-byte charsets to the runtime, which Node misreads.
    bundle({ ...tables("web-tables"), platform: "browser" }),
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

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
 * The folders and files that share a chunk, which also takes what they import and no earlier one
 * has. Start-up is mostly the compiling of what is loaded, and a further file costs as much as 10 kB
 * of code. So chunks are few, and end where the needs of forms, email and `partwise/node` part.
 */
const CHUNKS = {
  base: [
    "core",
    "engine",
    "rfc2046/charset-check",
    "rfc2046/reading/entity-head",
    "rfc2046/reading/root-type",
  ],
  forms: ["rfc7578"],
  trees: ["rfc2045", "rfc2046", "rfc2047"],
  email: ["rfc5322"],
  requests: ["http/open-request"],
  http: ["http"],
  files: ["node"],
};

const isWithin = (path, place) => `${path}/`.startsWith(`${place}/`);

const groups = Object.entries(CHUNKS).map(([name, places]) => ({
  name,
  test(id) {
    const path = pathOf(id);
    return !ENTRY_PATHS.includes(path) && places.some((place) => isWithin(path, place));
  },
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

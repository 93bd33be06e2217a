/**
 * Usage: npm run bench -- [SECTION…] [--only PATTERN] [--write]
 *
 * The sections are speed, runtimes, start-up, memory, multer-memory, scaling and size; all by default.
 * `--only` picks workloads by their id. `--write` puts the results into docs/performance.md.
 */
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { format, resolveConfig } from "prettier";
import { chart } from "./chart.js";
import { measureMemory } from "./memory.js";
import { measureMulterMemory } from "./multer-memory.js";
import { measureSizes } from "./size.js";
import { measureSpeed, runScript } from "./speed.js";
import { measureStartUp } from "./start-up.js";
import * as tables from "./tables.js";

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const PAGE = path("../../docs/performance.md");

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: "string" }, write: { type: "boolean" } },
});
if (values.only && values.write) throw new Error("--write needs every workload: leave out --only.");
const only = new RegExp(values.only ?? "");

async function gather(rows, describe) {
  const all = [];
  for await (const row of rows) {
    if (describe) console.log(describe(row));
    all.push(row);
  }
  return all;
}

/** The other runtimes are those that the interop tests install. */
const RUNTIMES = {
  Bun: [path("../interop/runtimes/node_modules/.bin/bun")],
  Deno: [
    path("../interop/runtimes/node_modules/.bin/deno"),
    "run",
    "--allow-read",
    "--allow-env",
    "--allow-sys",
  ],
};
const ON_ALL_RUNTIMES = /^stream-(small|fields|files|random|csv|near|dashes)$|^mail-\w+-large$/;

const SECTIONS = {
  async speed() {
    const rows = await gather(
      measureSpeed([process.execPath], ({ id }) => only.test(id)),
      tables.speedLine,
    );
    if (values.write) writeFileSync(path("../../docs/performance.svg"), chart(rows));
    return tables.speedTable(rows);
  },
  async runtimes() {
    const runtimes = [];
    for (const [name, command] of Object.entries(RUNTIMES)) {
      const [version] = /[\d.]+/.exec(
        execFileSync(command[0], ["--version"], { encoding: "utf8" }),
      );
      const results = measureSpeed(
        command,
        ({ id }) => ON_ALL_RUNTIMES.test(id) && only.test(id),
        1,
      );
      runtimes.push({ name: `${name} ${version}`, rows: await gather(results, tables.speedLine) });
    }
    return tables.runtimeTable(runtimes);
  },
  "start-up": async () => tables.startUpTable(await gather(measureStartUp())),
  memory: async () => tables.memoryTable(await gather(measureMemory())),
  "multer-memory": async () => tables.multerMemoryTable(await gather(measureMulterMemory())),
  scaling: () => tables.scalingTable(runScript([process.execPath], "run-scaling.js")),
  size: () => tables.sizeTable(measureSizes()),
};

for (const section of positionals.length > 0 ? positionals : Object.keys(SECTIONS)) {
  if (!(section in SECTIONS))
    throw new Error(`The sections are ${Object.keys(SECTIONS).join(", ")}.`);
  const start = performance.now();
  const markdown = await SECTIONS[section]();
  console.log(`\n${await format(markdown, { parser: "markdown" })}`);
  console.log(`The section ${section} took ${Math.round((performance.now() - start) / 1000)} s.`);
  if (!values.write) continue;
  const [open, close] = [`<!-- ${section} -->`, `<!-- /${section} -->`];
  const page = readFileSync(PAGE, "utf8").replace(new RegExp(`${open}[^]*${close}`), () =>
    [open, markdown, close].join("\n\n"),
  );
  writeFileSync(PAGE, await format(page, { ...(await resolveConfig(PAGE)), parser: "markdown" }));
}

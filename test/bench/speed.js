import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { GROUPS, loadGroup } from "./workloads/index.js";

/** Keeps freed memory in the process, so that no contestant is timed on the machine's page faults. */
const ALLOCATOR = "glibc.malloc.mmap_max=0:glibc.malloc.trim_threshold=8589934592";

/** Each process compiles and places things its own way. Of this many, the middle one counts. */
const PROCESSES = 3;

/** Runs a script of this folder with the runtime `command`, and gives the JSON that it prints. */
export function runScript(command, name, ...args) {
  const script = fileURLToPath(new URL(name, import.meta.url));
  const output = execFileSync(command[0], [...command.slice(1), script, ...args], {
    env: {
      ...process.env,
      GLIBC_TUNABLES: ALLOCATOR,
      DENO_NO_UPDATE_CHECK: "1",
      DO_NOT_TRACK: "1",
    },
    encoding: "utf8",
    timeout: 180_000,
  });
  return JSON.parse(output);
}

function measure(command, group, { id, title, target }) {
  const { times, wrong } = runScript(command, "run-workload.js", group, id);
  const ours = times.find(({ name }) => name === "partwise");
  const peers = times
    .filter((time) => time !== ours && !time.isLimit)
    .sort((a, b) => a.median - b.median);
  const limit = times.find(({ isLimit }) => isLimit);
  return { id, title, target, ours, peers, limit, wrong, ratio: peers[0].median / ours.median };
}

export async function* measureSpeed(command, isChosen, processes = PROCESSES) {
  for (const group of GROUPS) {
    for (const workload of (await loadGroup(group)).filter(isChosen)) {
      const runs = Array.from({ length: processes }, () => measure(command, group, workload));
      runs.sort((a, b) => a.ratio - b.ratio);
      yield { ...runs[processes >> 1], lowest: runs[0].ratio, highest: runs.at(-1).ratio };
    }
  }
}

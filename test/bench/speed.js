import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { GROUPS, loadGroup } from "./workloads/index.js";

/** Keeps freed memory in the process, so that no contestant is timed on the machine's page faults. */
const ALLOCATOR = "glibc.malloc.mmap_max=0:glibc.malloc.trim_threshold=8589934592";

const SCRIPT = fileURLToPath(new URL("run-workload.js", import.meta.url));

/** Runs each chosen workload in a process of its own, started by `command`. */
export async function* measureSpeed(command, isChosen) {
  for (const group of GROUPS) {
    for (const workload of (await loadGroup(group)).filter(isChosen)) {
      const { id, title, target } = workload;
      const output = execFileSync(command[0], [...command.slice(1), SCRIPT, group, id], {
        env: {
          ...process.env,
          GLIBC_TUNABLES: ALLOCATOR,
          DENO_NO_UPDATE_CHECK: "1",
          DO_NOT_TRACK: "1",
        },
        encoding: "utf8",
        timeout: 180_000,
      });
      const { times, wrong } = JSON.parse(output);
      const ours = times.find(({ name }) => name === "partwise");
      const peers = times
        .filter((time) => time !== ours && !time.isLimit)
        .sort((a, b) => a.median - b.median);
      const limit = times.find(({ isLimit }) => isLimit);
      yield { id, title, target, ours, peers, limit, wrong, ratio: peers[0].median / ours.median };
    }
  }
}

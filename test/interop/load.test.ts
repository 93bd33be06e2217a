import { createHash } from "node:crypto";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { request } from "node:http";
import { json } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { FormFile, render } from "partwise/rfc7578";
import { expect, onTestFinished, test, vi } from "vitest";
import { scratchDirectory } from "../node/disk.js";
import { sha256 } from "../support/corpus.js";
import { startServer } from "./server-process.js";

const UPLOADS = 2000;
const AT_A_TIME = 100;
const SERVER = fileURLToPath(new URL("load-server.js", import.meta.url));

const noise = (seed: string, outputLength: number) =>
  createHash("shake128", { outputLength }).update(seed).digest();

/** Sends two files that no other upload has. Every third is abandoned, by a close or by a reset. */
async function send(url: string, index: number): Promise<void> {
  const contents = [noise(`a${index}`, index), noise(`b${index}`, (index * 7919) % 300_000)];
  const body = render(
    contents.map((content) => new FormFile({ name: "a", filename: "a", content })),
  );
  const bytes = body.bytesSync();
  const cut = Math.floor(bytes.length * (0.05 + (index % 89) / 100));

  const outgoing = request(url, { method: "POST", headers: body.headers, agent: false });
  const answered = once(outgoing, "response");
  await new Promise((resolve) => outgoing.write(bytes.subarray(0, cut), resolve));
  const [response] = await answered;
  if (index % 3 === 0) {
    outgoing.on("error", () => undefined);
    if (index % 2 === 0) outgoing.destroy();
    else outgoing.socket!.resetAndDestroy();
    return;
  }
  outgoing.end(bytes.subarray(cut));
  expect(await json(response), `upload ${index}`).toEqual(contents.map(sha256));
}

async function sendMany(url: string, count: number): Promise<void> {
  let next = 0;
  const lane = async () => {
    while (next < count) await send(url, next++);
  };
  await Promise.all(Array.from({ length: AT_A_TIME }, lane));
}

test("2,000 uploads, a third of them abandoned, arrive intact and leave nothing behind", async () => {
  const directory = scratchDirectory();
  const { url, stop } = await startServer(process.execPath, ["--expose-gc", SERVER, directory]);
  onTestFinished(stop);
  const atRest = () =>
    vi.waitFor(
      async () => {
        const holdings = await (await fetch(url)).json();
        expect(holdings.open).toBe(0);
        return holdings;
      },
      { timeout: 30_000, interval: 200 },
    );

  // The first uploads load and compile code, which stays.
  await sendMany(url, AT_A_TIME * 2);
  const before = await atRest();
  await sendMany(url, UPLOADS);
  const after = await atRest();

  const abandoned = Math.ceil(UPLOADS / 3);
  expect(after.rejected - before.rejected).toBe(abandoned);
  expect(after.fulfilled - before.fulfilled).toBe(UPLOADS - abandoned);
  expect(readdirSync(directory)).toEqual([]);
  expect(after.descriptors).toBeLessThanOrEqual(before.descriptors);
  expect(after.memoryMiB - before.memoryMiB, "MiB gained").toBeLessThan(3);
}, 300_000);

import { execFile } from "node:child_process";
import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import axios from "axios";
import { parseStream, render } from "partwise/rfc7578";
import { expect, test, vi } from "vitest";
import { scratchDirectory } from "../node/disk.js";
import { rejected } from "../support/errors.js";
import { serve } from "../support/server.js";

const CLIENT = fileURLToPath(new URL("client-process.js", import.meta.url));
const SIZE = 2 ** 29;

test.for(["axios", "got", "ky", "node:http"])(
  "%s sends a large file in flat memory, with its length",
  async (name) => {
    const path = join(scratchDirectory(), "clip.mp4");
    writeFileSync(path, "");
    truncateSync(path, SIZE);
    const url = await serve(async (request, response) => {
      let size = 0;
      for await (const part of parseStream(request))
        for await (const chunk of part) size += chunk.length;
      response.end(`${size} bytes, ${request.headers["content-length"] ? "sized" : "chunked"}`);
    });
    const { stdout } = await promisify(execFile)(process.execPath, [CLIENT, name, url, path]);
    const { answer, peak } = JSON.parse(stdout);
    expect(answer).toBe(`${SIZE} bytes, sized`);
    expect(peak).toBeLessThan(SIZE / 2);
  },
);

test.for(["http", "fetch"] as const)(
  "axios with its %s adapter refuses a Body, which it would serialise",
  async (adapter) => {
    const reached = vi.fn((_, response) => response.end());
    const url = await serve(reached);
    const body = render({ a: 1 });
    for (const headers of [{}, body.headers]) {
      const error = await rejected(axios.post(url, body, { adapter, headers }), "invalid-argument");
      expect(error.message).toContain("Readable.from(body)");
    }
    expect(reached).not.toHaveBeenCalled();
  },
);

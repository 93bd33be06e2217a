import { readdirSync } from "node:fs";
import { join } from "node:path";
import { type Body, type Content, rfc2046, rfc7578 } from "partwise";
import { writeToFile } from "partwise/node";
import * as rfc5322 from "partwise/rfc5322";
import { describe, expect, test } from "vitest";
import { openFilesIn, scratchDirectory } from "../node/disk.js";
import { latin1 } from "../support/bytes.js";
import { rejected } from "../support/errors.js";
import { chunks, collect } from "../support/streams.js";
import { expectReleased, STREAMS } from "./sources.js";

const CONTENT = latin1("Some content,\r\nin lines. ".repeat(3));
const REASON = new Error("Stopped.");

const parts = (contents: Content[]) => contents.map((content) => new rfc2046.Part(content));
const files = (contents: Content[]) => contents.map((content) => ({ filename: "a.bin", content }));

const RENDERERS: [string, (...contents: Content[]) => Body][] = [
  ["rfc2046.render", (...all) => rfc2046.render(new rfc2046.Multipart("mixed", parts(all)))],
  ["rfc2046.renderStream", (...all) => rfc2046.renderStream("mixed", parts(all))],
  [
    "rfc7578.render",
    (...all) =>
      rfc7578.render(files(all).map((file) => new rfc7578.FormFile({ name: "a", ...file }))),
  ],
  [
    "rfc5322.render",
    (...all) => rfc5322.render({ from: "sales@example.com", text: "Hi", attachments: files(all) }),
  ],
];

const READERS: [string, (body: Body, directory: string) => Promise<unknown>][] = [
  ["bytes", (body) => body.bytes()],
  ["text", (body) => body.text()],
  ["blob", async (body) => (await body.blob()).arrayBuffer()],
  ["stream", (body) => collect(body.stream())],
  ["iteration", (body) => collect(body)],
  ["writeToFile", (body, directory) => writeToFile(body, join(directory, "body"))],
];

describe.each(STREAMS)("with content from %s", (_, open) => {
  describe.each(RENDERERS)("%s", (name, render) => {
    test.each(READERS)("content that fails or is cut at any offset fails %s", async (_, read) => {
      const directory = scratchDirectory();
      for (let offset = 0; offset < CONTENT.length; offset++) {
        const pieces = chunks(CONTENT.subarray(0, offset), 30);
        const failing = open(pieces, { error: REASON });
        await expect(read(render(failing.source), directory)).rejects.toBe(REASON);
        await expectReleased(failing, `at ${offset}`);

        const short = open(pieces, "end");
        const sized = { size: CONTENT.length, stream: () => short.source };
        await rejected(read(render(sized), directory), "size-mismatch");
        await expectReleased(short, `at ${offset}`);
      }
      expect([readdirSync(directory), openFilesIn(directory)]).toEqual([[], 0]);
    });

    test.each([
      ["iteration", (body: Body) => body[Symbol.asyncIterator]()],
      ["stream", (body: Body) => body.stream()[Symbol.asyncIterator]()],
    ])("stopping %s at any step frees all content, reached or not", async (_, iterate) => {
      let stop = 0;
      for (let isStopped = true; isStopped; stop++) {
        // A live body knows only the parts that it has asked for.
        const length = name === "rfc2046.renderStream" ? 1 : 2;
        const probes = Array.from({ length }, () => open(chunks(CONTENT, 10), "end"));
        const iterator = iterate(render(...probes.map(({ source }) => source)));
        for (let step = 0; step <= stop; step++) isStopped = !(await iterator.next()).done;
        await iterator.return!();
        for (const probe of probes) await expectReleased(probe, `at step ${stop}`);
      }
      expect(stop).toBeGreaterThan(2);
    });
  });
});

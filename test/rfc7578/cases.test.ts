import { readFileSync } from "node:fs";
import { parse, parseStream, render } from "partwise/rfc7578";
import { describe, expect, test } from "vitest";
import { latin1, toLatin1 } from "../support/bytes.js";
import { outcome } from "../support/outcome.js";
import { chunks } from "../support/streams.js";

/** Kinds of form that trouble parsers. The expectations are model-labelled. */
const cases: {
  name: string;
  contentType: string;
  /** One character for each byte. */
  body: string;
  /** Absent if the form is refused. */
  entries?: { name: string; filename?: string; text: string }[];
}[] = JSON.parse(readFileSync(new URL("cases.json", import.meta.url), "utf8"));

describe.each(cases)("$name", ({ contentType, body, entries }) => {
  test("whole", async () => {
    const { value } = await outcome(() => {
      const form = parse(latin1(body), { contentType });
      expect(toLatin1(render(form).bytesSync())).toBe(body);
      return form.entries.map((entry) =>
        entry.kind === "field"
          ? { name: entry.name, text: entry.value }
          : { name: entry.name, filename: entry.filename, text: entry.text() },
      );
    });
    expect(value).toEqual(entries);
  });

  test("byte by byte", async () => {
    const { value } = await outcome(async () => {
      const found = [];
      for await (const part of parseStream(chunks(latin1(body), 1), { contentType })) {
        found.push({ name: part.name, filename: part.filename, text: await part.text() });
      }
      return found;
    });
    expect(value).toEqual(entries);
  });
});

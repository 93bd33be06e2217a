import { execFile } from "node:child_process";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { readForm, upload } from "partwise/http";
import { Multipart, Part, render as renderMultipart } from "partwise/rfc2046";
import { Form, FormField, FormFile, render } from "partwise/rfc7578";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startServer } from "./server-process.js";

let folder: string;
let go: Awaited<ReturnType<typeof startServer>>;

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), "partwise-go-"));
  const source = fileURLToPath(new URL("go/main.go", import.meta.url));
  const env = { ...process.env, GOCACHE: join(folder, "cache"), CGO_ENABLED: "0" };
  await promisify(execFile)("go", ["build", "-o", join(folder, "peer"), source], { env });
  go = await startServer(join(folder, "peer"), []);
});

afterAll(async () => {
  await go?.stop();
  await rm(folder, { recursive: true });
});

const bytes = Uint8Array.from({ length: 300_000 }, (_, i) => [13, 10, 45, 45, i][i % 5]);
const base64 = (content: string | Uint8Array) => Buffer.from(content).toString("base64");

/** The entries as the Go program writes and takes them. */
const toJson = (form: Form<FormFile<Uint8Array>>) =>
  form.entries.map((entry) => ({
    name: entry.name,
    filename: entry.kind === "file" ? entry.filename : undefined,
    content: base64(entry.content),
  }));

const formWith = (filename: string) =>
  new Form([
    new FormField({ name: "post[títle]; x=1", value: "Grüße\r\n--\n" }),
    new FormField({ name: "empty", value: "" }),
    new FormFile({ name: "f", filename, content: bytes }),
    new FormFile({ name: "f", filename: "empty", content: new Uint8Array() }),
  ]);

const readByGo = async (body: object) => (await upload(`${go.url}read`, body)).json();

test.each([
  ["percent", "日本 a;b.bin"],
  ["backslash", 'a"b\\c.bin'],
] as const)("Go reads our form with %s escapes", async (escape, filename) => {
  const form = formWith(filename);
  expect(await readByGo(render(form, { escape }))).toEqual(toJson(form));
});

test("Go reads an empty form", async () => {
  expect(await readByGo({})).toEqual([]);
});

test("Go reads streamed and quoted-printable parts, under a quoted boundary", async () => {
  const text = "Grüße = ".repeat(30);
  const parts = [new Part(new Blob([bytes])), new Part(text, { encoding: "quoted-printable" })];
  const body = renderMultipart(new Multipart("mixed", parts, { boundary: "A b:c" }));
  expect(await readByGo(body)).toMatchObject([
    { content: base64(bytes) },
    { content: base64(text) },
  ]);
});

test.each([
  ["日本 a;b.bin", undefined],
  ['a"b\\c.bin', undefined],
  ["a\\b%22.bin", "backslash"],
] as const)("we read Go's form with the filename %s", async (filename, escape) => {
  const entries = toJson(formWith(filename));
  const response = await fetch(`${go.url}write`, { method: "POST", body: JSON.stringify(entries) });
  expect(toJson(await readForm(response, { escape }))).toEqual(entries);
});

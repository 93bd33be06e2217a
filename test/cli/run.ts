import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough, Readable } from "node:stream";
import { main } from "../../src/cli/main.js";
import { scratchDirectory } from "../node/disk.js";
import { crlf, latin1 } from "../support/bytes.js";
import { chunks } from "../support/streams.js";

/** Runs the command line in this process. `input` has one character for each byte. */
export async function run(args: string[], input = "", { chunkSize = 65_536, tty = {} } = {}) {
  const printed = { stdout: "", stderr: "" };
  const sink = (name: keyof typeof printed) =>
    new PassThrough({ encoding: "utf8" }).on("data", (text) => (printed[name] += text));
  const code = await main(args, {
    stdin: Readable.from(chunks(latin1(input), chunkSize)),
    stdout: sink("stdout"),
    stderr: Object.assign(sink("stderr"), tty),
  });
  await new Promise(setImmediate);
  return { code, ...printed };
}

export async function inspect(input: string, ...args: string[]) {
  const { code, stdout } = await run(["inspect", "-", "--json", ...args], input);
  return { code, ...JSON.parse(stdout) };
}

export function contentsOf(directory: string): Record<string, string> {
  return Object.fromEntries(
    readdirSync(directory).map((name) => [name, readFileSync(join(directory, name), "latin1")]),
  );
}

export async function extract(input: string, ...args: string[]) {
  const directory = scratchDirectory();
  const result = await run(["extract", "-", "-o", directory, ...args], input);
  return { ...result, directory, files: contentsOf(directory) };
}

export function formOf(...entries: [parameters: string, content: string][]): string {
  const parts = entries.map(([parameters, content]) =>
    crlf("--Xy", `Content-Disposition: form-data; ${parameters}`, "", content, ""),
  );
  return `${parts.join("")}--Xy--\r\n`;
}

export const FORM = formOf(['name="title"', "Hi"], ['name="f"; filename="a.txt"', "one"]);
export const FORM_TYPE = "Content-Type: multipart/form-data; boundary=Xy";

export function post(body: string, ...headers: string[]): string {
  return crlf("POST /upload HTTP/1.1", "Host: example.com", FORM_TYPE, ...headers, "", body);
}

export const EMAIL = crlf(
  "From: reports@example.com",
  "Date: Mon, 5 Jan 2026 10:00:00 +0000",
  "MIME-Version: 1.0",
  "Content-Type: multipart/mixed; boundary=outer",
  "",
  "--outer",
  "Content-Type: multipart/alternative; boundary=inner",
  "",
  "--inner",
  "",
  "Hello",
  "--inner",
  "Content-Type: text/html",
  "",
  "<p>Hello",
  "--inner--",
  "--outer",
  "Content-Type: image/png",
  "Content-ID: <logo@example.com>",
  "",
  "PNG",
  "--outer",
  "Content-Type: application/pdf",
  "Content-Disposition: attachment; filename*=utf-8''%E2%82%AC.pdf",
  "Content-Transfer-Encoding: base64",
  "",
  "JVBERi0x",
  "--outer--",
  "",
);

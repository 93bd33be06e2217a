import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { parseStream } from "partwise/rfc7578";
import { afterAll, expect, test } from "vitest";
import { latin1, utf8 } from "../support/bytes.js";
import { sha256 } from "../support/corpus.js";
import { rejected } from "../support/errors.js";
import { serve } from "../support/server.js";
import { collect, toArray } from "../support/streams.js";

const folder = mkdtempSync(join(tmpdir(), "partwise-curl-"));
afterAll(() => rmSync(folder, { recursive: true }));

const LARGE = Uint8Array.from({ length: 8_000_000 }, (_, i) => i ^ (i >> 8));
const SMALL = latin1("one \r\n--two\xff\n\r");
const ODD_NAME = 'é"a\\b.txt';
const FILES = { "large.bin": LARGE, "small.txt": SMALL, "empty.txt": "", [ODD_NAME]: SMALL };
for (const [name, content] of Object.entries(FILES)) writeFileSync(join(folder, name), content);

async function curl(url: string, options: string[]): Promise<string> {
  const command = ["--disable", "--silent", "--show-error", "--noproxy", "*", ...options, url];
  return (await promisify(execFile)("curl", command, { cwd: folder })).stdout;
}

const field = (name: string, value: string, type = "text/plain") => [
  name,
  undefined,
  type,
  sha256(utf8(value)),
];
const file = (filename: string, content: Uint8Array, type = "text/plain") => [
  "f",
  filename,
  type,
  sha256(content),
];

test.each<[string, string[], unknown[]]>([
  [
    "fields",
    ["-F", "é=Grüße\n😀", "-F", "a=", "-F", "a={};type=application/json"],
    [field("é", "Grüße\n😀"), field("a", ""), field("a", "{}", "application/json")],
  ],
  [
    "a large and an empty file",
    ["-F", "f=@large.bin", "-F", "f=@empty.txt"],
    [file("large.bin", LARGE, "application/octet-stream"), file("empty.txt", utf8(""))],
  ],
  [
    "a chunked body",
    ["-H", "Transfer-Encoding: chunked", "-F", "f=@small.txt"],
    [file("small.txt", SMALL)],
  ],
  ["percent escapes", ["-F", `f=@${ODD_NAME}`], [file(ODD_NAME, SMALL)]],
  ["backslash escapes", ["--form-escape", "-F", `f=@${ODD_NAME}`], [file(ODD_NAME, SMALL)]],
  [
    "several files in one part",
    ["-F", "f=@small.txt,empty.txt"],
    [file("small.txt", SMALL), file("empty.txt", utf8(""))],
  ],
  [
    "transfer encodings",
    ["-F", "f=@small.txt;encoder=base64", "-F", "a=é = 1;encoder=quoted-printable"],
    [file("small.txt", SMALL), field("a", "é = 1")],
  ],
])("we read %s from curl, without a defect", async (_, options, expected) => {
  const entries: unknown[] = [];
  const url = await serve(async (request, response) => {
    for await (const part of parseStream(request, { strict: true })) {
      entries.push([
        part.name,
        part.filename,
        part.contentType.mediaType,
        sha256(await collect(part)),
      ]);
    }
    response.end("read");
  });
  expect(await curl(url, options)).toBe("read");
  expect(entries).toEqual(expected);
});

test("curl gets the 413 for a file that it is still sending", async () => {
  const url = await serve(async (request, response) => {
    const error = await rejected(toArray(parseStream(request, { limits: { fileBytes: 1000 } })));
    response.writeHead(error.status).end(error.limit);
  });
  expect(await curl(url, ["-F", "f=@large.bin", "--write-out", " %{http_code}"])).toBe(
    "fileBytes 413",
  );
});

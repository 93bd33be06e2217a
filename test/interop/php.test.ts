import { createHash } from "node:crypto";
import { fileURLToPath } from "node:url";
import { upload, type UploadOptions } from "partwise/http";
import { Form, render } from "partwise/rfc7578";
import { afterAll, expect, test } from "vitest";
import { webStream } from "../support/streams.js";
import { startServer } from "./server-process.js";

const script = fileURLToPath(new URL("php/echo.php", import.meta.url));
const php = await startServer("php", ["-n", "-S", "127.0.0.1:0", script]);
afterAll(php.stop);

const seen = async (body: object, options?: UploadOptions) =>
  (await upload(php.url, body, options)).json();

const bytes = Uint8Array.from({ length: 300_000 }, (_, i) => [13, 10, 45, 45, i][i % 5]);
const sha256 = createHash("sha256").update(bytes).digest("hex");

test("$_POST nests an object as toObject does", async () => {
  const form = Form.fromObject(
    {
      blogPost: {
        title: "Grüße\n",
        isDraft: false,
        ids: [1, 2],
        by: [{ n: "a", m: [null] }, { n: "b" }],
      },
    },
    { renameKey: "snake_case" },
  );
  const by = [{ n: "a", m: [""] }, { n: "b" }];
  const expected = { blog_post: { title: "Grüße\n", is_draft: "false", ids: ["1", "2"], by } };
  expect((await seen(form)).post).toEqual(expected);
  expect(form.toObject()).toEqual(expected);
});

test.each([
  [undefined, "b"],
  ["brackets", ["a", "b"]],
  ["indices", ["a", "b"]],
] as const)("with arrayFormat %s, a top-level array is %j", async (arrayFormat, tags) => {
  const body = render({ tags: ["a", "b"] }, { arrayFormat });
  expect((await seen(body)).post).toEqual({ tags });
});

test("$_FILES has nested files with their names, types and bytes", async () => {
  const photos = [new File([bytes], "é 1.png", { type: "image/png" }), new File([bytes], "a;b")];
  expect((await seen({ post: { photos } })).files.post).toMatchObject({
    name: { photos: ["é 1.png", "a;b"] },
    type: { photos: ["image/png", "application/octet-stream"] },
    error: { photos: [0, 0] },
    sha256: { photos: [sha256, sha256] },
  });
});

test.each([
  ["percent", "a%22b.txt"],
  ["backslash", 'a"b.txt'],
] as const)("with %s escapes, a quote in a filename arrives as %s", async (escape, name) => {
  const body = render({ f: new File([bytes], 'a"b.txt') }, { escape });
  expect((await seen(body)).files.f).toMatchObject({ name, sha256 });
});

test("a body of unknown length and a nested query arrive", async () => {
  const query = { filter: { ids: [1, 2] } };
  expect(await seen({ f: webStream([bytes]) }, { query })).toMatchObject({
    get: { filter: { ids: ["1", "2"] } },
    files: { f: { sha256 } },
  });
});

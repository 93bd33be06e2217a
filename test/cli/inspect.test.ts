import { expect, test } from "vitest";
import { crlf, toLatin1, utf8 } from "../support/bytes.js";
import { EMAIL, extract, FORM, FORM_TYPE, formOf, inspect, post, run } from "./run.js";

test.each([1, 65_536])("an email in chunks of %i is drawn as a tree", async (chunkSize) => {
  expect(await run(["inspect", "-", "--strict"], EMAIL, { chunkSize })).toEqual({
    code: 0,
    stderr: "",
    stdout: `Email
multipart/mixed
├─ multipart/alternative
│  ├─ text/plain  5 B
│  └─ text/html  8 B
├─ image/png  cid="logo@example.com"  3 B
└─ application/pdf  filename="€.pdf"  base64  6 B
`,
  });
});

test("--json has the tree, with exact sizes", async () => {
  expect(await inspect(post(FORM))).toEqual({
    code: 0,
    format: "http",
    startLine: "POST /upload HTTP/1.1",
    root: {
      contentType: "multipart/form-data",
      parts: [
        { contentType: "text/plain", name: "title", size: 2 },
        { contentType: "text/plain", name: "f", filename: "a.txt", size: 3 },
      ],
    },
    defects: [],
  });
});

test("a form's names are read by the rules of forms, wherever it stands", async () => {
  const form = formOf(['name="a%22b"; filename="C:\\new\\=?utf-8?q?x?="', ""]);
  const entry = { name: 'a"b', filename: "C:\\new\\=?utf-8?q?x?=" };
  const headed = crlf(FORM_TYPE, "", form);
  for (const input of [form, post(form), headed]) {
    expect((await inspect(input)).root.parts).toMatchObject([entry]);
  }
  const nested = await inspect(crlf("--outer", headed, "--outer--"));
  expect(nested.root.parts[0].parts).toMatchObject([entry]);
});

test("a defect is shown with its RFC section, and fails only --strict", async () => {
  const input = FORM.replaceAll("\r", "");
  const { code, stdout } = await run(["inspect", "-"], input);
  expect(code).toBe(0);
  expect(stdout).toMatch(/1 defect:\n {2}bare-line-feed at byte 0: .* \(RFC 2046 §5.1.1\)\n$/);
  expect(await run(["inspect", "-", "--strict"], input)).toMatchObject({ code: 1, stdout });
});

test("after a failure, what was read is shown and the cut part is marked", async () => {
  const { code, root, error } = await inspect(FORM.slice(0, -11));
  expect([code, error.code]).toEqual([1, "truncated"]);
  expect(root.parts.map((part) => part.incomplete)).toEqual([undefined, true]);
});

test("empty multiparts are in the tree", async () => {
  expect((await inspect("--Xy--\r\n")).root.parts).toEqual([]);
  const inner = crlf("Content-Type: multipart/related; boundary=b", "", "--b--");
  expect((await inspect(crlf("--a", inner, "--a--"))).root.parts).toEqual([
    { contentType: "multipart/related", parts: [] },
  ]);
});

test("--content-type overrules what is detected", async () => {
  const type = ["--content-type", "multipart/related; boundary=Xy"];
  for (const input of [FORM, post(FORM), `--not this\r\n${FORM}`]) {
    const { root } = await inspect(input, ...type);
    expect([root.contentType, root.parts.length]).toEqual(["multipart/related", 2]);
  }
});

test("no control or bidi character of the input is printed", async () => {
  const name = "\x1b[2J\x07\x7f\x9b\u202e\u2066\u2028x";
  const raw = toLatin1(utf8(name));
  const form = formOf([`name="${raw}"; filename="${raw}"`, "a"]);
  const capture = post(form, `Content-Length: ${raw}`).replace("/upload", `/${raw}`);
  const results = [await extract(capture), await run([name]), await run([`--${name}`])];
  for (const input of [capture, raw, post(form, `Content-Encoding: ${raw}`)]) {
    results.push(await run(["inspect", "-"], input), await run(["inspect", "-", "--json"], input));
  }
  results.push(await run(["inspect", name]));
  for (const { stdout, stderr } of results) {
    expect(stdout + stderr).toContain("[2");
    expect(stdout + stderr).not.toMatch(/[\0-\t\v-\x1f\x7f-\x9f\u202e\u2066\u2028]/);
  }
  expect((await inspect(form)).root.parts[0].name).toBe(name);
});

import { Readable } from "node:stream";
import { FormFile, read, render } from "partwise/rfc7578";
import { expect, test } from "vitest";
import { latin1 } from "../support/bytes.js";

const BYTES = Uint8Array.of(0xff, 0, 0xfe);

test.each([
  ["bytes", () => BYTES],
  ["a stream", () => Readable.from([BYTES])],
  ["a File", () => new File([BYTES], "own.bin")],
])("filename: false sends %s with no filename", async (_, content) => {
  const file = () => new FormFile({ name: "a", filename: false, content: content() });
  const expected = latin1(
    '--b\r\nContent-Disposition: form-data; name="a"\r\n' +
      "Content-Type: application/octet-stream\r\n\r\n\xff\0\xfe\r\n--b--\r\n",
  );
  expect(file().filename).toBe("");
  expect(await render([file()], { boundary: "b" }).bytes()).toEqual(expected);
  expect(await render({ a: file() }, { boundary: "b" }).bytes()).toEqual(expected);
});

test("JSON describes a file without its bytes", async () => {
  const form = await read(render({ a: new File([BYTES], "a.png", { type: "image/png" }) }));
  expect(JSON.parse(JSON.stringify(form.toObject()))).toEqual({
    a: { kind: "file", name: "a", filename: "a.png", contentType: "image/png", size: 3 },
  });
});

test("JSON keeps content that is text, and leaves out a stream", () => {
  const json = (content) =>
    JSON.parse(JSON.stringify(new FormFile({ name: "a", filename: "a", content })));
  expect(json("Hi").content).toBe("Hi");
  expect(json(Readable.from(["Hi"]))).not.toHaveProperty("content");
});

import { deepStrictEqual } from "node:assert";
import { inspect } from "node:util";
import { rfc2046, rfc7578 } from "partwise";
import * as rfc5322 from "partwise/rfc5322";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { thrown } from "../support/errors.js";

const given = () => Uint8Array.of(65, 65, 65);
const multipart = () => new rfc2046.Multipart("mixed", [new rfc2046.Part(given())]);
const mail = () => rfc5322.render({ text: "Hi", attachments: [{ content: given() }] }).bytesSync();
const UUENCODED = "Subject: a\r\n\r\nHi\r\nbegin 644 a.txt\r\n#04%!\r\n`\r\nend\r\n";

describe.each([
  ["a file", async () => (await rfc7578.read(rfc7578.render({ a: given() }))).entries[0]],
  ["a field", async () => (await rfc7578.read(rfc7578.render({ a: "AAA" }))).entries[0]],
  ["a part", async () => (await rfc2046.read(rfc2046.render(multipart()))).parts[0]],
  ["an attachment", async () => rfc5322.parse(mail()).attachments[0]],
  ["a uuencoded attachment", async () => rfc5322.parse(UUENCODED).attachments[0]],
])("the content of %s", (_, receive) => {
  test("takes an encoding in toString, as a Buffer does", async () => {
    const { content } = await receive();
    expect(["base64", "hex", "utf8"].map((name) => content.toString(name))).toEqual([
      "QUFB",
      "414141",
      "AAA",
    ]);
    expect(() => content.toString("base65")).toThrow("base65");
  });

  test("is otherwise a plain Uint8Array", async () => {
    const { content } = await receive();
    deepStrictEqual(content, given());
    expect([inspect(content), String(content)]).toEqual([inspect(given()), "65,65,65"]);
  });

  test("is not listed by JSON.stringify", async () => {
    expect(JSON.stringify(await receive())).not.toContain("65");
  });
});

test("without a Buffer, an encoding is refused", async () => {
  const { content } = (await rfc7578.read(rfc7578.render({ a: given() }))).entries[0];
  onTestFinished(() => void vi.unstubAllGlobals());
  vi.stubGlobal("Buffer", undefined);
  thrown(() => content.toString("base64"), "invalid-argument");
  vi.unstubAllGlobals();
});

test("the caller's own bytes are left as they are", () => {
  const content = given();
  const file = new rfc7578.FormFile({ name: "a", filename: "a", content });
  rfc7578.render({ content, file });
  expect(Object.hasOwn(new rfc2046.Part(content).content, "toString")).toBe(false);
});

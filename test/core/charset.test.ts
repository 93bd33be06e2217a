import { rfc2045, rfc2047, rfc7578 } from "partwise";
import { expect, onTestFinished, test, vi } from "vitest";
import { decoders as listed } from "../../src/core/decoders/listed.js";

const contentType = "multipart/form-data; boundary=b";
const part = (name, value, header = "") =>
  `--b\r\nContent-Disposition: form-data; name="${name}"\r\n${header}\r\n${value}\r\n`;
const read = (parts, options = {}) =>
  rfc7578.parse(Buffer.from(`${parts}--b--\r\n`, "latin1"), { contentType, ...options });

test.for([
  ["euc-kr", "\x8c\x63\xc7\xd1", "똠한"],
  ["cp949", "\x8c\x63", "똠"],
  ["x-windows-949", "\x8c\x63", "똠"],
  ["big5", "\x9d\xef\x88\x62", "嘅Ê̄"],
  ["MS950", "\xa4\xa4", "中"],
  ["cp932", "\x87\x40\x93\xfa", "①日"],
  ["cp936", "\xd6\xd0", "中"],
  ["gbk", "\x81\x30\x89\x38", "ß"],
  ["cp874", "\xa1", "ก"],
  ["cp1252", "\x80", "€"],
  ["iso-8859-16", "\xaa", "Ș"],
])("a form reads %s, however it is named", ([charset, bytes, text]) => {
  const forms = [
    read(part("a", bytes, `Content-Type: text/plain; charset=${charset}\r\n`)),
    read(part("_charset_", charset) + part("a", bytes)),
    read(part("a", bytes), { charset }),
  ];
  for (const form of forms) expect([form.get("a"), form.defects]).toEqual([text, []]);
});

test.for(["cp437", "cp0932", "iso-2022-kr", "constructor"])("%s is unknown in a form", (label) => {
  const { defects } = read(part("a", "b", `Content-Type: text/plain; charset=${label}\r\n`));
  expect(defects.map(({ code }) => code)).toEqual(["unknown-charset"]);
});

test("on a server, an unknown label does not reach the runtime, which would throw", () => {
  const runtime = vi.spyOn(globalThis, "TextDecoder");
  onTestFinished(() => runtime.mockRestore());
  expect(rfc2047.parse("=?x1?Q?a?=")).toBe("a");
  expect(rfc2045.parse("a/b; c*=x2''d").parameters.get("c")).toBe("d");
  expect(listed.encodingOf("x3")).toBeUndefined();
  expect(runtime).not.toHaveBeenCalled();
});

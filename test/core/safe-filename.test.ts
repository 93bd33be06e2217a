import fc from "fast-check";
import { FormFile } from "partwise/rfc7578";
import { posix, win32 } from "node:path";
import { expect, test } from "vitest";
import { anyText, runs, stringOf } from "../support/arbitraries.js";

const safe = (filename: string) => new FormFile({ name: "f", filename, content: "" }).safeFilename;

test.each(["report.pdf", "Grüße 日本 😀.tar.gz", ".gitignore", "console.log", "com10", "a..b"])(
  "%j is kept",
  (name) => {
    expect(safe(name)).toBe(name);
  },
);

test.each([
  ["../../notes.txt", "notes.txt"],
  ["C:\\Users\\me\\a.txt", "a.txt"],
  ["a.txt. . ", "a.txt"],
  ["..", "file"],
  ["folder/", "file"],
  ["a.txt:stream", "a.txt_stream"],
  ["a\u202etxt.exe", "a_txt.exe"],
  ["NUL.txt", "_NUL.txt"],
])("%j becomes %j", (name, expected) => {
  expect(safe(name)).toBe(expected);
});

test("a long name keeps its extension and whole characters", () => {
  expect(safe(`${"😀".repeat(100)}.jpeg`)).toBe(`${"😀".repeat(62)}.jpeg`);
});

test("any name becomes one segment that POSIX and Windows accept, and then stays as it is", () => {
  const awkward = stringOf(
    [
      ...". /\\:\0\n*é\ud800\u00a0",
      "..",
      "con",
      "LPT1",
      "aux",
      "x".repeat(126),
      " ".repeat(250),
      ".".repeat(250),
    ],
    5,
  );
  fc.assert(
    fc.property(fc.oneof(anyText, awkward, awkward).filter(Boolean), (filename) => {
      const name = safe(filename);
      expect(posix.dirname(posix.join("/up", name))).toBe("/up");
      expect(win32.dirname(win32.resolve("C:\\up", name))).toBe("C:\\up");
      expect(name).not.toMatch(/[\0-\x1f<>:"/\\|?*]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d) *(\.|$)/i);
      expect(name.isWellFormed()).toBe(true);
      expect(Buffer.byteLength(name)).toBeLessThanOrEqual(255);
      expect(safe(name)).toBe(name);
    }),
    runs(1000),
  );
});

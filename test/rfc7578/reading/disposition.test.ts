import { type Escape, escapeContentDisposition, parse } from "partwise/rfc7578";
import { describe, expect, test } from "vitest";
import { thrown } from "../../support/errors.js";
import { FORM, formBody } from "../../support/forms.js";
import { codes } from "../../support/outcome.js";

function entryOf(parameters: string, escape?: Escape) {
  const body = formBody(`Content-Disposition: form-data${parameters}\r\n\r\nx`);
  const { entries, defects } = parse(body, { contentType: FORM, escape });
  const [entry] = entries;
  return [entry.name, entry.kind === "file" ? entry.filename : undefined, codes(defects)];
}

describe.each<Escape>(["percent", "backslash"])("with %s escapes", (escape) => {
  test.each<[string, string, string | undefined, string[]]>([
    [';name="a";filename="b"', "a", "b", []],
    ['; name = "a" \t; filename\t=\t"b"', "a", "b", []],
    ["; name=one; filename=two.txt", "one", "two.txt", []],
    ["; name=a b", "a b", undefined, ["invalid-parameter"]],
    ["; name=a\\b", "a\\b", undefined, ["invalid-parameter"]],
    ['; name="a";', "a", undefined, ["invalid-parameter"]],
    [';; name="a"', "a", undefined, ["invalid-parameter"]],
    ['; name="a"; x=1; x=2', "a", undefined, ["duplicate-parameter"]],
    ["; name=a; filename*=utf-8''%22%2522", "a", '"%22', ["extended-filename"]],
    ["; name=a; filename*0=b; filename*1=c", "a", "bc", ["extended-filename"]],
  ])("form-data%s is read", (parameters, ...expected) => {
    expect(entryOf(parameters, escape)).toEqual(expected);
  });

  test.each(['; name="a"; b@c=1', '; name="a"b', '; name"x"="a"'])(
    "form-data%s is refused",
    (parameters) => {
      thrown(() => entryOf(parameters, escape), "invalid-header");
    },
  );
});

test("a percent escape in filename* is decoded once, by that value's charset", () => {
  expect(entryOf("; name=a; filename*=utf-16le''%22%00")).toEqual([
    "a",
    '"',
    ["extended-filename"],
  ]);
});

test("an entry without a name cannot be escaped", () => {
  thrown(() => escapeContentDisposition({} as never), "empty-field-name");
});

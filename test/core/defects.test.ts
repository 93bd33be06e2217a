import { type Defect, MimeError, rfc2046, rfc7578 } from "partwise";
import { expect, test } from "vitest";
import { thrown } from "../support/errors.js";
import { FORM, formBody, formPart } from "../support/forms.js";
import { codes } from "../support/outcome.js";

const contentType = FORM;
const flawed = formPart('name="a"', "1", "Content-Type: text");
const withDefects = (count: number) => formBody(...Array(count).fill(flawed));

test("a defect has a code, a message, an offset and the section that it breaks", () => {
  expect(rfc7578.parse(withDefects(1), { contentType }).defects).toEqual([
    {
      code: "invalid-content-type",
      message: expect.stringContaining('"text"'),
      offset: 6,
      spec: "RFC 2045 §5.1",
    },
  ]);
});

test("strict throws the first defect", () => {
  const error = thrown(() => rfc7578.parse(withDefects(2), { contentType, strict: true }));
  expect(error).toMatchObject({
    name: "MimeError",
    code: "invalid-content-type",
    status: 400,
    offset: 6,
  });
  expect(error).toBeInstanceOf(Error);
});

test.each([
  ["rfc2046", rfc2046],
  ["rfc7578", rfc7578],
])("%s cuts the list after 100 defects, and says so", (_, layer) => {
  expect(codes(layer.parse(withDefects(100), { contentType }).defects)).toEqual(
    Array(100).fill("invalid-content-type"),
  );
  for (const count of [101, 500]) {
    const seen: Defect[] = [];
    const { defects } = layer.parse(withDefects(count), {
      contentType,
      onDefect: (defect) => seen.push(defect),
    });
    expect(codes(defects)).toEqual([
      ...Array(100).fill("invalid-content-type"),
      "too-many-defects",
    ]);
    expect(seen).toHaveLength(count);
    expect(seen.slice(0, 100)).toEqual(defects.slice(0, 100));
  }
});

test("what onDefect throws passes through unchanged", () => {
  const error = new RangeError("mine");
  const onDefect = () => {
    throw error;
  };
  expect(() => rfc7578.parse(withDefects(1), { contentType, onDefect })).toThrow(error);
});

test("a message shows input short and without control characters", () => {
  const body = formBody(formPart(`name="\x1b[2J\u009b\u202e${"x".repeat(5000)}" junk`));
  const error = thrown(() => rfc7578.parse(body, { contentType }), "invalid-header");
  expect(error).toBeInstanceOf(MimeError);
  expect(error.message).not.toMatch(/[\0-\x1f\x7f-\x9f\u202e]/);
  expect(error.message.length).toBeLessThan(400);
});

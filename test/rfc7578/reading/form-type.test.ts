import fc from "fast-check";
import { parseStream } from "partwise/rfc7578";
import { expect, test } from "vitest";
import { ParseContext } from "../../../src/engine/reading/context.js";
import { readRootType } from "../../../src/rfc2046/reading/root-type.js";
import { readFormType } from "../../../src/rfc7578/reading/form-type.js";
import { FORM } from "../../../src/rfc7578/reading/rules.js";
import { runs, stringOf } from "../../support/arbitraries.js";
import { latin1 } from "../../support/bytes.js";

function outcome(read, contentType) {
  const context = new ParseContext(FORM, {}, "whole");
  try {
    return [read({ contentType }, undefined, context), context.log.list];
  } catch (error) {
    return error.message;
  }
}

function generalPath(options, source, context) {
  const { contentType, boundary } = readRootType(options, source, context, true);
  return { text: String(contentType), boundary };
}

test("the usual Content-Type reads as the general path reads it", () => {
  const boundaries = fc.oneof(
    stringOf([..."aZ09_+.-"], 75),
    stringOf([..."a-'(=;\" \n*é"], 6),
    fc.integer({ min: 69, max: 72 }).map((length) => "a".repeat(length)),
  );
  fc.assert(
    fc.property(boundaries, (boundary) => {
      const type = `multipart/form-data; boundary=${boundary}`;
      expect(outcome(readFormType, type)).toEqual(outcome(generalPath, type));
    }),
    runs(500),
  );
});

test("a stream whose defects nobody sees gives the same entries as one with onDefect", async () => {
  const head = 'Content-Disposition: form-data; name="a"\r\n\r\n';
  async function entries(chunks, options) {
    const found = [];
    const contentType = "multipart/form-data; boundary=b";
    try {
      for await (const part of parseStream(chunks, { contentType, ...options }))
        found.push(await part.text());
    } catch (error) {
      found.push(error.code);
    }
    return found;
  }
  const pieces = fc.array(fc.constantFrom("\r", "\n", "--b", "--", "x", `\r\n--b\r\n${head}`), {
    maxLength: 12,
  });
  await fc.assert(
    fc.asyncProperty(pieces, async (content) => {
      const chunks = [`--b\r\n${head}`, ...content, "\r\n--b--"].map((piece) => latin1(piece));
      expect(await entries(chunks, {})).toEqual(await entries(chunks, { onDefect() {} }));
    }),
    runs(500),
  );
});

import fc from "fast-check";
import { readForm } from "partwise/http";
import { type FormReadOptions, read, render } from "partwise/rfc7578";
import { describe, expect, test } from "vitest";
import { latin1, utf8 } from "../support/bytes.js";
import { rejected } from "../support/errors.js";
import { serve } from "../support/server.js";
import { chunks, watchedStream } from "../support/streams.js";

const contentType = "application/x-www-form-urlencoded";

const post = (body: BodyInit, headers?: HeadersInit) =>
  new Request("http://localhost/", { method: "POST", body, headers });

const readText = (text: string, options?: FormReadOptions, size = 1) =>
  readForm(chunks(latin1(text), size), { contentType, ...options });

test("both encodings give the same form", async () => {
  const fields = new URLSearchParams("a[b]=é +&c=1&c=2");
  const body = render(fields);
  for (const request of [post(fields), post(body.bytesSync(), body.headers)])
    expect((await readForm(request)).toObject()).toEqual({ a: { b: "é  " }, c: ["1", "2"] });
});

test("an IncomingMessage is read", async () => {
  const url = await serve(async (request, response) =>
    response.end((await readForm(request)).get("a")),
  );
  const response = await fetch(url, { method: "POST", body: new URLSearchParams({ a: "€" }) });
  expect(await response.text()).toBe("€");
});

test("another type is a 415 that names both encodings and leaves the request unread", async () => {
  const request = post("{}", { "content-type": "application/json" });
  const error = await rejected(readForm(request), "unsupported-media-type");
  expect(error.status).toBe(415);
  expect(error.message).toContain(`multipart/form-data or ${contentType}`);
  expect(await request.json()).toEqual({});
  expect((await rejected(readForm(post(utf8("a=1"))))).status).toBe(415);
});

test("a compressed request is a 415, but a response has been decompressed", async () => {
  const headers = { "content-type": contentType, "content-encoding": "gzip" };
  expect((await rejected(readForm(post("\x1f", headers)))).status).toBe(415);
  expect((await readForm(new Response("a=1", { headers }))).get("a")).toBe("1");
});

describe("URL-encoded", () => {
  test("fields are those of URLSearchParams, wherever the chunks are cut", async () => {
    const piece = fc.constantFrom(
      "&k",
      "&&k",
      "=",
      "+",
      "%",
      "%4",
      "%41",
      "%C3%A9",
      "%26",
      "1",
      ";",
    );
    await fc.assert(
      fc.asyncProperty(fc.array(piece), fc.integer({ min: 1, max: 9 }), async (pieces, size) => {
        const text = `k${pieces.join("")}`;
        const expected = [...new URLSearchParams(text)];
        const fieldBytes = Math.max(...expected.map(([, value]) => utf8(value).length));
        const form = await readText(text, { limits: { fieldBytes } }, size);
        expect([...form.toURLSearchParams()]).toEqual(expected);
      }),
    );
  });

  test("an empty body is an empty form", async () => {
    expect((await readText("")).entries).toEqual([]);
  });

  test("a field without a name is refused, as in a multipart", async () => {
    expect((await rejected(readText("a=1&=2"), "empty-field-name")).offset).toBe(4);
  });

  test.each([
    ["parts", 2, "a=1&&b=2&", "c"],
    ["fieldBytes", 3, "a=%41%42%43", "d"],
    ["headerBytes", 2, "a=123&%41b", "c"],
    ["totalBytes", 3, "a=1", "2"],
    ["memoryBytes", 3, "a=1", "2"],
  ])(
    "limits.%s is inclusive, and checked before the body ends",
    async (limit, value, fits, more) => {
      const limits = { [limit]: value };
      expect((await readText(fits, { limits })).get("a")).toBeDefined();
      const { stream, seen } = watchedStream([utf8(fits + more)], "stall");
      const error = await rejected(readForm(stream, { contentType, limits }), "limit-exceeded");
      expect([error.limit, error.status, seen.cancelled]).toEqual([limit, 413, true]);
    },
  );

  test("an unfinished escape counts towards the limit", async () => {
    await rejected(readText("a=%4", { limits: { fieldBytes: 1 } }), "limit-exceeded");
  });

  test.each([
    [
      "the Content-Type",
      "_charset_=utf-8&%80=%80",
      { contentType: `${contentType}; charset=cp1252` },
    ],
    ["an earlier _charset_", "_charset_=windows-1252&%80=%80", { charset: "koi8-r" }],
    ["the option", "%80=%80", { charset: "windows-1252" }],
  ])("the charset comes from %s", async (_, text, options) => {
    const form = await readText(text, options);
    expect([form.get("€"), form.defects]).toEqual(["€", []]);
    expect((await read(render(form))).get("€")).toBe("€");
  });

  test.each([
    ["a=1&b=100%", "invalid-percent-encoding", 9],
    ["a=1&b=%FF", "invalid-text", 4],
    ["a=1&%FF=", "invalid-text", 4],
    ["_charset_=none", "unknown-charset", 0],
  ] as const)("%s has a defect, which strict refuses", async (text, code, offset) => {
    expect((await readText(text)).defects).toMatchObject([{ code, offset }]);
    await rejected(readText(text, { strict: true }), code);
  });

  test("a value that is not text keeps its bytes", async () => {
    expect((await readText("a=%FF%00")).entries[0].content).toEqual(Uint8Array.of(255, 0));
  });

  test("an abort ends a stalled read with its reason", async () => {
    const controller = new AbortController();
    const { stream } = watchedStream([], "stall");
    const reading = readForm(stream, { contentType, signal: controller.signal });
    controller.abort("enough");
    await expect(reading).rejects.toBe("enough");
  });
});

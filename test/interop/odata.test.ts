import { createRequire } from "node:module";
import { readRequest, toHttpPart } from "partwise/http";
import { type Entity, Multipart, read, render } from "partwise/rfc2046";
import { expect, test } from "vitest";
import { serve } from "../support/server.js";

const { oData } = createRequire(import.meta.url)("ts-odatajs");

test("Apache Olingo's client sends a batch with a change set, and reads our answer", async () => {
  const seen: string[] = [];
  const url = await serve(async (incoming, outgoing) => {
    const references = new Map<string, string>();
    async function answer(part: Entity): Promise<Entity> {
      if (part.kind === "multipart") {
        const answers = [];
        for (const inner of part.parts) answers.push(await answer(inner));
        return new Multipart("mixed", answers);
      }
      const request = await readRequest(part, { base, references, strict: true });
      const { pathname } = new URL(request.url);
      seen.push(`${request.method} ${pathname} ${await request.text()}`);
      references.set(request.headers.get("content-id") ?? "", "Orders(42)");
      const isGone = request.method === "DELETE";
      return toHttpPart(isGone ? new Response(null, { status: 204 }) : Response.json({ pathname }));
    }
    const body = render(await answer(await read(incoming, { strict: true })));
    outgoing.writeHead(200, body.headers).end(await body.bytes());
  });
  const base = `${url}shop/$batch`;

  const __changeRequests = [
    { method: "POST", requestUri: "Orders", headers: { "Content-ID": "1" }, data: { id: 42 } },
    { method: "PATCH", requestUri: "$1/Customer", data: { name: "Ada" } },
    { method: "DELETE", requestUri: `${url}shop/Orders(7)` },
  ];
  const data = { __batchRequests: [{ requestUri: "/shop/Products" }, { __changeRequests }] };
  const result = await new Promise((resolve, reject) =>
    oData.request(
      { method: "POST", requestUri: base, data },
      resolve,
      reject,
      oData.batch.batchHandler,
    ),
  );

  expect(seen).toEqual([
    "GET /shop/Products ",
    'POST /shop/Orders {"id":42}',
    'PATCH /shop/Orders(42)/Customer {"name":"Ada"}',
    "DELETE /shop/Orders(7) ",
  ]);
  const found = (pathname: string) => ({ statusCode: "200", data: { pathname } });
  const __changeResponses = [
    found("/shop/Orders"),
    found("/shop/Orders(42)/Customer"),
    { statusCode: "204" },
  ];
  expect(result).toMatchObject({
    __batchResponses: [found("/shop/Products"), { __changeResponses }],
  });
});

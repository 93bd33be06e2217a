import Fastify from "fastify";
import { createApp, eventHandler, toWebHandler } from "h3";
import partwise from "partwise/fastify";
import { upload } from "partwise/http";
import { render } from "partwise/rfc7578";
import { describe, expect, onTestFinished, test } from "vitest";
import { serve } from "../../support/server.js";

async function startRelay() {
  const upstream = await serve((_, response) => response.writeHead(401).end());
  return async () => (await upload(upstream, { title: "Hi" })).ok;
}

describe("an upstream's 401 becomes a 502", () => {
  test.for(["alone", "with the plugin"])("under Fastify %s", async (way) => {
    const app = Fastify();
    onTestFinished(() => app.close());
    if (way !== "alone") await app.register(partwise);
    app.post("/", await startRelay());
    expect((await app.inject({ method: "POST", url: "/" })).statusCode).toBe(502);
  });

  test("under Fastify, from accept", async () => {
    const app = Fastify();
    onTestFinished(() => app.close());
    await app.register(partwise, { accept: await startRelay() });
    app.post("/", () => "Stored.");
    const body = render({ file: new Uint8Array(1) });
    const request = { url: "/", headers: body.headers, payload: Buffer.from(body.bytesSync()) };
    expect((await app.inject({ method: "POST", ...request })).statusCode).toBe(502);
  });

  test("under h3", async () => {
    // It would print an error that counts as unhandled.
    const handle = toWebHandler(
      createApp({ onError: (error) => void (error.unhandled = false) }).use(
        eventHandler(await startRelay()),
      ),
    );
    expect((await handle(new Request("http://localhost/"))).status).toBe(502);
  });
});

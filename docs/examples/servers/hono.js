import { serve } from "@hono/node-server";
import { Hono } from "hono";
import { MimeError } from "partwise";
import { readForm } from "partwise/http";

const app = new Hono();

app.post("/upload", async (c) => {
  const limits = { fileBytes: 1_000_000, totalBytes: 10_000_000 };
  const form = await readForm(c.req.raw, { limits });
  // A file's bytes are in `file.content`.
  const files = form.files().map((file) => ({ name: file.safeFilename, size: file.size }));
  return c.json({ title: form.get("title"), files });
});

app.onError((error, c) => {
  if (error instanceof MimeError && error.expose) {
    return c.json({ code: error.code, message: error.message }, error.status);
  }
  console.error(error);
  return c.json({}, 500);
});

// Only this part is Node's.
const address = { port: Number(process.env.PORT ?? 3000), hostname: "127.0.0.1" };
serve({ fetch: app.fetch, ...address }, ({ port }) => {
  console.log(`http://127.0.0.1:${port}/upload`);
});

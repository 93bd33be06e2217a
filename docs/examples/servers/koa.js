import Koa from "koa";
import { MimeError } from "partwise";
import { receive } from "partwise/node";

const app = new Koa();

app.use(async (ctx, next) => {
  try {
    await next();
  } catch (error) {
    if (!(error instanceof MimeError)) throw error;
    // Koa's own handler would answer with the status of an HttpError, which is another server's.
    if (!error.expose) throw new Error("The upload failed.", { cause: error });
    ctx.status = error.status;
    ctx.body = { code: error.code, message: error.message };
  }
});

app.use(async (ctx) => {
  if (ctx.method !== "POST" || ctx.path !== "/upload") return;
  const form = await receive(ctx, { limits: { fileBytes: 1_000_000 } });
  try {
    // Keep a file with `await file.moveTo(join(folder, file.safeFilename))`.
    const files = form.files().map((file) => ({ name: file.safeFilename, size: file.size }));
    ctx.body = { title: form.get("title"), files };
  } finally {
    await form.dispose();
  }
});

const server = app.listen(process.env.PORT ?? 3000, "127.0.0.1", () => {
  console.log(`http://127.0.0.1:${server.address().port}/upload`);
});

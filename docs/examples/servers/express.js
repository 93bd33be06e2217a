import express from "express";
import { MimeError } from "partwise";
import { receive } from "partwise/node";

const app = express();

// Express 5 passes a rejection on to the error handlers. In Express 4, catch it and call next(error).
app.post("/upload", async (request, response) => {
  const form = await receive(request, { limits: { fileBytes: 1_000_000 } });
  try {
    // Keep a file with `await file.moveTo(join(folder, file.safeFilename))`.
    const files = form.files().map((file) => ({ name: file.safeFilename, size: file.size }));
    response.json({ title: form.get("title"), files });
  } finally {
    await form.dispose();
  }
});

// Express's own handler would wait for the whole request before it answers. It would also answer
// with the status of an HttpError, which is another server's.
app.use((error, request, response, next) => {
  if (!(error instanceof MimeError)) return next(error);
  if (!error.expose) return next(new Error("The upload failed.", { cause: error }));
  response.status(error.status).json({ code: error.code, message: error.message });
});

const server = app.listen(process.env.PORT ?? 3000, "127.0.0.1", (error) => {
  if (error) throw error;
  console.log(`http://127.0.0.1:${server.address().port}/upload`);
});

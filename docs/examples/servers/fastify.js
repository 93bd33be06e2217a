import Fastify from "fastify";
import { MimeError } from "partwise";
import { receive } from "partwise/node";

const app = Fastify();

// Lets the type through unread. Fastify closes the connection after an error in a parser, so the
// form is read in the route.
app.addContentTypeParser("multipart/form-data", (request, payload, done) => done(null));

app.post("/upload", async (request) => {
  const form = await receive(request.raw, { limits: { fileBytes: 1_000_000 } });
  try {
    // Keep a file with `await file.moveTo(join(folder, file.safeFilename))`.
    const files = form.files().map((file) => ({ name: file.safeFilename, size: file.size }));
    return { title: form.get("title"), files };
  } finally {
    await form.dispose();
  }
});

app.setErrorHandler((error, request, reply) => {
  if (!(error instanceof MimeError) || error.status >= 500) throw error;
  reply.status(error.status).send({ code: error.code, message: error.message });
});

const origin = await app.listen({ port: Number(process.env.PORT ?? 3000), host: "127.0.0.1" });
console.log(`${origin}/upload`);

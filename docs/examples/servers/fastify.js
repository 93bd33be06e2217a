import Fastify from "fastify";
import partwise from "partwise/fastify";

const app = Fastify();
await app.register(partwise, { limits: { fileBytes: 1_000_000 } });

const body = { type: "object", required: ["title"], properties: { title: { type: "string" } } };

app.post("/upload", { schema: { body } }, async (request) => {
  // Keep a file with `await file.moveTo(join(folder, file.safeFilename))`. The others are removed.
  const files = request.form?.files() ?? [];
  return {
    title: request.body.title,
    files: files.map((file) => ({ name: file.safeFilename, size: file.size })),
  };
});

const origin = await app.listen({ port: Number(process.env.PORT ?? 3000), host: "127.0.0.1" });
console.log(`${origin}/upload`);

import Fastify from "fastify";
import partwise, { type FastifyFormOptions } from "partwise/fastify";

const options: FastifyFormOptions = {
  limits: { fileBytes: 1000 },
  accept: (file, request) => file.contentType.type === "image" && request.ip !== "",
};

const app = Fastify().register(partwise, options);
Fastify({ http2: true }).register(partwise);

app.post<{ Body: { title: string } }>("/", async (request) => {
  await request.form?.file("photo")?.moveTo("photo", { mode: 0o644 });
  // @ts-expect-error A request that is not multipart has no form.
  request.form.files();
  return request.body.title;
});

app.post("/stream", { config: { partwise: { stream: true } } }, async (request) => {
  for await (const part of request.parts()) if (part.kind === "file") return part.filename.length;
  return 0;
});

// @ts-expect-error It is a flag.
app.post("/wrong", { config: { partwise: { stream: "yes" } } }, () => "");

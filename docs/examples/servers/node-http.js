import { createServer } from "node:http";
import { MimeError } from "partwise";
import { receive } from "partwise/node";

async function handleUpload(request) {
  const form = await receive(request, { limits: { fileBytes: 1_000_000 } });
  try {
    // Keep a file with `await file.moveTo(join(folder, file.safeFilename))`.
    const files = form.files().map((file) => ({ name: file.safeFilename, size: file.size }));
    return { title: form.get("title"), files };
  } finally {
    await form.dispose();
  }
}

const server = createServer(async (request, response) => {
  const reply = (status, json) =>
    response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(json));
  if (request.method !== "POST" || request.url !== "/upload") return reply(404, {});
  try {
    reply(200, await handleUpload(request));
  } catch (error) {
    if (error instanceof MimeError && error.expose) {
      reply(error.status, { code: error.code, message: error.message });
    } else {
      console.error(error);
      reply(500, {});
    }
  }
});

server.listen(process.env.PORT ?? 3000, "127.0.0.1", () => {
  console.log(`http://127.0.0.1:${server.address().port}/upload`);
});

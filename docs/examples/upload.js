// Sends a form with a file to a server of its own, which parses it as a stream.
import { once } from "node:events";
import { createServer } from "node:http";
import { MimeError } from "partwise";
import { upload } from "partwise/http";
import { parseStream, render } from "partwise/rfc7578";

const server = createServer(async (request, response) => {
  try {
    for await (const part of parseStream(request, { limits: { fileBytes: 10_000_000 } })) {
      if (part.kind === "field") {
        console.log(`field ${part.name}: ${await part.text()}`);
        continue;
      }
      if (part.isBlank) continue; // a file input with no file chosen
      let size = 0;
      for await (const chunk of part) size += chunk.length;
      const type = part.contentType.mediaType;
      console.log(`file ${part.name}: ${part.safeFilename}, ${type}, ${size} bytes`);
    }
    response.writeHead(204).end();
  } catch (error) {
    console.error(error);
    response.writeHead(error instanceof MimeError && error.expose ? error.status : 500).end();
  }
});
await once(server.listen(0, "127.0.0.1"), "listening");

const report = new File(["north,42,17\n".repeat(100_000)], "report.csv", { type: "text/csv" });
const body = render({ title: "Grüße", report });
console.log(`Sending ${body.length} bytes as ${body.contentType}`);

const response = await upload(`http://127.0.0.1:${server.address().port}/`, body);
console.log(`The server answered ${response.status}`);
server.close();

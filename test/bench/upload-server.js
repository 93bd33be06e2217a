/** A loopback server that parses each request with the named parser. It ends with its parent. */
import { createServer } from "node:http";
import { PEERS, pushReadable, streamWithPartwise } from "./form-parsers.js";
import { CountingSink, HashingSink } from "./sinks.js";

const name = process.argv[2];

const server = createServer(async (request, response) => {
  const sink = request.url === "/check" ? new HashingSink() : new CountingSink();
  const body = { contentType: request.headers["content-type"] };
  await (name === "partwise"
    ? streamWithPartwise(request, body, sink)
    : pushReadable(PEERS[name](body, sink), request));
  response.end(`${JSON.stringify(sink.result)};`);
});

server.keepAliveTimeout = 60_000;
server.listen(0, "127.0.0.1", () => process.send(server.address().port));
process.on("disconnect", () => process.exit());

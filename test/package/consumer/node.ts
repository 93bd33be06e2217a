// Ordinary use on Node. It is compiled against the published types, and never run.
import { createReadStream, createWriteStream } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import type { IncomingMessage, ServerResponse } from "node:http";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { fileFromPath, receive, writeToFile } from "partwise/node";
import { FormFile, parse, parseStream, read, render } from "partwise/rfc7578";

export async function handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
  for await (const part of parseStream(request)) {
    await pipeline(part, createWriteStream(part.safeFilename));
  }
  for (const file of (await read(request)).files())
    await writeFile(file.safeFilename, file.content);
  parse(await readFile("body"), { contentType: request.headers["content-type"] });

  const body = render([new FormFile({ name: "a", filename: "a", content: createReadStream("a") })]);
  await pipeline(body, response.writeHead(200, body.headers));
  Readable.from(body);
}

export async function store(request: IncomingMessage): Promise<string> {
  await using form = await receive(request, { accept: ({ name }) => name === "doc" });
  for (const file of form.files()) await file.moveTo(file.safeFilename);
  return (await writeToFile(render({ doc: await fileFromPath("a") }))).path;
}

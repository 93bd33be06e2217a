import { deepStrictEqual } from "node:assert";
import { fork } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";
import { file, formBody, MIB, randomBytes, SMALL_FORMS } from "../inputs.js";
import { expectedResult } from "../sinks.js";

const CONNECTIONS = 8;
const SERVERS = ["partwise", "busboy", "busboy (tuned)"];

/** A client that costs less than the server: it writes a ready request, and waits for the answer's end. */
async function openClient(port, request) {
  const socket = connect(port, "127.0.0.1").setNoDelay().setEncoding("latin1");
  await once(socket, "connect");
  let answer = "";
  let finish;
  socket.on("data", (text) => {
    answer += text;
    if (answer.endsWith(";")) finish();
  });
  const send = () =>
    new Promise((resolve) => {
      answer = "";
      finish = resolve;
      socket.write(request);
    });
  return { send, close: () => socket.destroy() };
}

async function contestant(name, entries) {
  const { bytes, contentType } = formBody(entries);
  const head = `POST / HTTP/1.1\r\nHost: localhost\r\nContent-Type: ${contentType}\r\nContent-Length: ${bytes.length}\r\n\r\n`;
  const request = Buffer.concat([Buffer.from(head), bytes]);
  const server = fork(new URL("../upload-server.js", import.meta.url), [name]);
  const [port] = await once(server, "message");
  const clients = await Promise.all(
    Array.from({ length: CONNECTIONS }, () => openClient(port, request)),
  );
  const run = () =>
    Promise.all(
      clients.map(async ({ send }) => {
        for (let i = 1; i < 4; i++) await send();
        return send();
      }),
    );
  return {
    name,
    run,
    // Servers take seconds to reach their steady speed.
    warmUpMs: 4000,
    operations: CONNECTIONS * 4,
    async check() {
      const init = { method: "POST", headers: { "content-type": contentType }, body: bytes };
      const answer = await (await fetch(`http://127.0.0.1:${port}/check`, init)).text();
      deepStrictEqual(JSON.parse(answer.slice(0, -1)), expectedResult(entries));
    },
    close() {
      clients.forEach(({ close }) => close());
      server.disconnect();
    },
  };
}

const served = (id, title, entries) => ({
  id: `server-${id}`,
  title: `node:http request: ${title}`,
  target: 1,
  setUp: () => Promise.all(SERVERS.map((name) => contestant(name, entries()))),
});

export default [
  served("small", SMALL_FORMS.small.title, SMALL_FORMS.small.entries),
  served("large", "a 1 MiB file", () => [file("upload", randomBytes(MIB))]),
];

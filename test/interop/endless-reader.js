/** Reads a start and then a unit without end, as its JSON argument says, and prints how that ended. */
import { MimeError, rfc2046, rfc7578 } from "../../dist/index.js";
import { readForm } from "../../dist/http/index.js";
import { receive } from "../../dist/node/index.js";
import * as rfc5322 from "../../dist/rfc5322/index.js";

const { verb, start, unit, chunkSize = 65_536, capMiB, options } = JSON.parse(process.argv[2]);
const peakMiB = () => process.resourceUsage().maxRSS / 1024;

/** Each chunk is new memory, as it would be from a socket. The heap's own cap does not cover that. */
function* endless() {
  yield Buffer.from(start);
  const block = Buffer.from(unit.repeat(Math.ceil(chunkSize / unit.length)));
  for (let count = 0; ; count++) {
    if (count % 64 === 0 && peakMiB() > capMiB) throw new Error("The memory cap is reached.");
    yield new Uint8Array(block);
  }
}

async function skip(parts) {
  for await (const part of parts) if (part.contentType.type === "multipart") await descend(part);
}
const descend = (part) => skip(rfc2046.parseStream(part));

const VERBS = {
  "rfc2046.read": rfc2046.read,
  "rfc2046.parseStream": (source) => skip(rfc2046.parseStream(source, options)),
  "rfc7578.read": rfc7578.read,
  "rfc7578.parseStream": (source) => skip(rfc7578.parseStream(source, options)),
  "rfc5322.read": rfc5322.read,
  "rfc5322.parseStream": (source) => skip(rfc5322.parseStream(source, options)),
  readForm,
  receive,
};

const error = await VERBS[verb](endless(), options).catch((error) => error);
if (!(error instanceof MimeError)) throw error;
console.log(JSON.stringify({ code: error.code, limit: error.limit, peakMiB: peakMiB() }));

/**
 * Usage: npm run fuzz:differential -- OTHER_DIST [--seed N] [--count N] [--target NAME]...
 *
 * Gives the fuzzer's inputs to this build and to another, and reports where they differ in a value,
 * a defect, an offset or an error. It is the safety net of a change that must not change behaviour.
 */
import { register } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { isDeepStrictEqual, parseArgs } from "node:util";

register("./typescript-hooks.js", import.meta.url);
const { createCase, TARGETS } = await import("./fuzzer.ts");
const { Random } = await import("./random.ts");
const { describeForm, describeEntries } = await import("../support/forms.ts");
const { describeTree } = await import("../support/trees.ts");
const { chunks } = await import("../support/streams.ts");

const latin1 = (bytes) => Buffer.from(bytes).toString("latin1");

async function describeParts(stream) {
  const parts = [];
  for await (const part of stream)
    parts.push([[...part.headers], part.filename, part.role, latin1(await part.bytes())]);
  return parts;
}

/** For each target: its layer, and how to describe a whole value and a stream. */
const READERS = {
  forms: ["rfc7578", describeForm, describeEntries],
  multipart: ["rfc2046", describeTree, describeParts],
  messages: ["rfc5322", (mail) => [describeTree(mail.root), JSON.stringify(mail)], describeParts],
};

async function attempt(run, options, watches) {
  const defects = [];
  const onDefect = watches ? (defect) => defects.push(defect) : undefined;
  try {
    return { value: await run({ ...options, onDefect }), defects };
  } catch ({ name, code, status, offset, limit, message }) {
    return { error: { name, code, status, offset, limit, message }, defects };
  }
}

/** All that a build makes of a case, by each verb. */
async function observe(layer, describe, describeStream, { input, sizes, options }, index) {
  const bytes = Buffer.from(input, "latin1");
  const whole = (value) => [
    describe(value),
    value.defects,
    latin1(layer.render(value).bytesSync()),
  ];
  const stream = (given) => describeStream(layer.parseStream(chunks(bytes, sizes), given));
  const read = async (given) => whole(await layer.read(chunks(bytes, sizes), given));
  return {
    parse: await attempt((given) => whole(layer.parse(bytes, given)), options, index & 1),
    read: await attempt(read, options, !(index & 1)),
    parseStream: await attempt(stream, { ...options, eager: index % 3 === 0 }, index & 2),
  };
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: "string", default: "1" },
    count: { type: "string", default: "10000" },
    target: { type: "string", multiple: true, default: Object.keys(READERS) },
  },
});
if (positionals.length !== 1) throw new Error("Name the dist folder of the build to compare with.");
const builds = [new URL("../../dist", import.meta.url), pathToFileURL(resolve(positionals[0]))];

for (const name of values.target) {
  const [entry, ...describers] = READERS[name];
  const layers = await Promise.all(builds.map((dist) => import(`${dist}/${entry}/index.js`)));
  let differences = 0;
  for (let index = 0; index < Number(values.count); index++) {
    const given = createCase(TARGETS[name], new Random(name, Number(values.seed), index));
    const ours = await observe(layers[0], ...describers, given, index);
    const theirs = await observe(layers[1], ...describers, given, index);
    const verb = Object.keys(ours).find((key) => !isDeepStrictEqual(ours[key], theirs[key]));
    if (verb === undefined || ++differences > 3) continue;
    console.log(JSON.stringify({ verb, given, ours: ours[verb], theirs: theirs[verb] }));
    process.exitCode = 1;
  }
  console.log(`${name}: ${values.count} inputs, ${differences} differ`);
}

import { register } from "node:module";
import { parseArgs } from "node:util";

register("./typescript-hooks.js", import.meta.url);
const { fuzz, TARGETS } = await import("./fuzzer.ts");

function refuse(message) {
  console.error(`${message}\nUsage: npm run fuzz -- [--seed N] [--count N] [--target NAME]...`);
  console.error(`Targets: ${Object.keys(TARGETS).join(", ")}`);
  process.exit(2);
}

function readArguments() {
  try {
    return parseArgs({
      options: {
        seed: { type: "string", default: String(Date.now()) },
        count: { type: "string", default: "10000" },
        target: { type: "string", multiple: true, default: Object.keys(TARGETS) },
      },
    }).values;
  } catch (error) {
    refuse(error.message);
  }
}

const { seed, count, target: names } = readArguments();
if (!/^\d+$/.test(seed) || !/^[1-9]\d*$/.test(count))
  refuse("The seed must be a whole number, and the count one above zero.");
if (!names.every((name) => Object.hasOwn(TARGETS, name))) refuse("There is no such target.");

const escape = (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`;
const printable = (text) => text.replace(/[^\n -~]/g, escape);

console.log(`Seed ${seed}`);
for (const name of names) {
  const start = performance.now();
  const { parsed, failed, findings } = await fuzz(name, Number(seed), Number(count));
  const share = ((100 * parsed) / count).toFixed(1);
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  console.log(
    `${name.padEnd(16)} ${count} inputs, ${share}% parsed, ${failed} failed, ${seconds} s`,
  );
  for (const { given, error } of findings) {
    console.log(printable(`\n${error.stack ?? error}\n\nTo reproduce it in a test:`));
    console.log(printable(`await TARGETS.${name}.check(${JSON.stringify(given)});\n`));
    process.exitCode = 1;
  }
}

// Lets Node 20 import the tests' TypeScript. The library itself comes from dist/.
import { readFile } from "node:fs/promises";
import ts from "typescript";

export function resolve(specifier, context, next) {
  const isSource = specifier.startsWith(".") && context.parentURL?.endsWith(".ts");
  return next(isSource ? specifier.replace(/\.js$/, ".ts") : specifier, context);
}

export async function load(url, context, next) {
  if (!url.endsWith(".ts")) return next(url, context);
  const source = ts.transpile(await readFile(new URL(url), "utf8"), {
    module: "esnext",
    target: "es2022",
  });
  return { format: "module", source, shortCircuit: true };
}

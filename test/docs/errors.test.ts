import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/core/limits.js";
import { ROOT } from "./snippet.js";

const page = readFileSync(join(ROOT, "docs/errors.md"), "utf8");

/** The first two cells of each row in the table under a heading. */
function rows(heading: string): [name: string, second: string][] {
  const section = page.split(/^## /m).find((text) => text.startsWith(`${heading}\n`))!;
  return [...section.matchAll(/^\| `(.+?)` +\| (.+?) +\|/gm)].map((row) => [row[1]!, row[2]!]);
}

const names = (heading: string) => rows(heading).map(([name]) => name);

const entry = join(ROOT, "src/index.ts");
const program = ts.createProgram([entry], { module: ts.ModuleKind.NodeNext, types: [] });

/** The members of an exported union of strings. */
function union(name: string): string[] {
  const checker = program.getTypeChecker();
  const module = checker.getSymbolAtLocation(program.getSourceFile(entry)!)!;
  const symbol = checker.tryGetMemberInModuleExports(name, module)!;
  const { types } = checker.getDeclaredTypeOfSymbol(symbol) as ts.UnionType;
  return types.map((type) => (type as ts.StringLiteralType).value).sort();
}

function amount(cell: string): number {
  const [number = "", unit] = cell.split(";")[0]!.split(" ");
  const factor = 1024 ** [undefined, "KiB", "MiB", "GiB"].indexOf(unit);
  return number === "none" ? Infinity : Number(number.replaceAll(",", "")) * factor;
}

test("the reference lists exactly the defect codes", () => {
  expect(names("Defects")).toEqual(union("DefectCode"));
});

test("the reference lists exactly the error codes", () => {
  expect([...names("Errors"), ...names("Defects")].sort()).toEqual(union("ErrorCode"));
});

test("the reference lists exactly the limits, with their defaults", () => {
  const listed = rows("Limits").map(([name, cell]) => [name, amount(cell)]);
  expect(Object.fromEntries(listed)).toEqual(DEFAULT_LIMITS);
});

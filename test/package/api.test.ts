import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { ENTRIES } from "../../build/entries.js";
import { ROOT } from "./project.js";

const DIST = join(ROOT, "dist");
const ENTRY_POINTS = new Map(
  ENTRIES.map(({ name, path }) => [name, join(DIST, "types", `${path}.d.ts`)]),
);

const program = ts.createProgram([...ENTRY_POINTS.values()], {
  module: ts.ModuleKind.NodeNext,
});
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

/** The top-level statements of the package that declare a symbol. */
function statementsOf(symbol: ts.Symbol): ts.Node[] {
  const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  return (target.declarations ?? [])
    .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
    .filter((node) => !ts.isSourceFile(node) && ts.isSourceFile(node.parent))
    .filter((node) => join(node.getSourceFile().fileName).startsWith(DIST));
}

/** Each export's declaration, once, and then those that they name but that nothing exports. */
function describeApi(): string {
  const lines: string[] = [];
  const seen = new Set<ts.Node>();
  const add = (statement: ts.Node) => {
    seen.add(statement);
    const text = printer.printNode(ts.EmitHint.Unspecified, statement, statement.getSourceFile());
    lines.push(text.replace(/^(?:export )?(?:declare )?| *#private;\n/g, ""));
  };

  for (const [name, file] of [...ENTRY_POINTS].sort()) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(file)!)!;
    const symbols = checker.getExportsOfModule(module);
    lines.push(`\n// ${name}\n`);
    for (const symbol of symbols.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const isTypeOnly = symbol.declarations?.some(ts.isTypeOnlyImportOrExportDeclaration);
      lines.push(`\nexport ${isTypeOnly ? "type " : ""}{ ${symbol.name} };`);
      for (const statement of statementsOf(symbol)) if (!seen.has(statement)) add(statement);
    }
  }

  lines.push("\n// Named above, but not exported\n");
  const visit = (node: ts.Node): void => {
    const symbol = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
    for (const statement of symbol ? statementsOf(symbol) : []) {
      if (!seen.has(statement)) add(statement);
    }
    node.forEachChild(visit);
  };
  for (const statement of seen) visit(statement);
  return `${lines
    .join("\n")
    .replace(/\n{3,}/g, "\n\n")
    .trim()}\n`;
}

test("the public API is the one in api.txt, which `npm run api:update` rewrites", async () => {
  await expect(describeApi()).toMatchFileSnapshot("api.txt");
});

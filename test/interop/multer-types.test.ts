import { fileURLToPath } from "node:url";
import ts from "typescript";
import { expect, test } from "vitest";

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

test.each([
  ["alone", ["app.ts"], false],
  ["beside @types/multer, which an engine brings", ["app.ts", "engine.ts"], true],
])("a multer app compiles against the built types, %s", (_, files, hasTheirTypes) => {
  const program = ts.createProgram(
    files.map((file) => path(`multer-types/${file}`)),
    {
      module: ts.ModuleKind.NodeNext,
      strict: true,
      types: ["node"],
      // One copy of Express's types, as in an app.
      paths: {
        "partwise/multer": [path("../../dist/multer/index.d.ts")],
        express: [path("node_modules/@types/express/index.d.ts")],
      },
    },
  );
  const checked = program
    .getSourceFiles()
    .filter(({ fileName }) => /types\/multer\/|multer-types/.test(fileName));
  const faults = checked.flatMap((source) => ts.getPreEmitDiagnostics(program, source));
  expect(
    faults.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n")),
  ).toEqual([]);
  expect(checked.some(({ fileName }) => fileName.includes("@types/multer/"))).toBe(hasTheirTypes);
});

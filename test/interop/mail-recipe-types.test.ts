import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { readSnippets, ROOT } from "../docs/snippet.js";

/** The compiler's complaints about `code`, as a module beside the packages of these tests. */
function typeErrors(code: string): string[] {
  const path = join(ROOT, "test/interop/recipe.ts");
  const options = {
    strict: true,
    exactOptionalPropertyTypes: true,
    skipLibCheck: true,
    module: ts.ModuleKind.NodeNext,
    types: ["node"],
    paths: { "partwise/*": [join(ROOT, "src/*/index.ts")] },
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (name) => (name === path ? code : ts.sys.readFile(name));
  const program = ts.createProgram([path], options, host);
  return ts
    .getPreEmitDiagnostics(program, program.getSourceFile(path))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"));
}

test("the documented recipe fits nodemailer's own types", async () => {
  const { code } = (await readSnippets()).find(
    ({ place, code }) => place.startsWith("docs/email.md") && code.includes("sendMail"),
  )!;
  // The example's own server has no types, and is no part of the recipe.
  const recipe = code.replace(
    /import \{ SMTPServer \}[^]*?(?=const mail =)|server\.close\(\);/g,
    "",
  );
  const errors = typeErrors(`declare const port: number;
    ${recipe}
    export const id: string = mail.messageId;
    // @ts-expect-error: the check would pass anything if nodemailer's types were not found.
    await transport.sendMail({ envelope: 1 });`);
  expect(errors).toEqual([]);
});

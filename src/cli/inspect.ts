import { MimeError } from "../core/error.js";
import type { Settings } from "./arguments.js";
import { readLeaves } from "./document.js";
import { describeFailure, type Finding, refuseFinding } from "./finding.js";
import { formatCount, formatFinding } from "./format.js";
import { detect, type Detected } from "./input/detect.js";
import { withFile } from "./input/file.js";
import type { Terminal } from "./terminal.js";
import { drawTree, type TreeNode } from "./tree.js";

interface Report {
  format?: Detected["format"];
  startLine?: string | undefined;
  root?: TreeNode;
}

const TITLES = { email: "Email", http: "HTTP message", body: "Bare body" };

/** Prints the tree and the defects; after a failure, as much of them as was read. */
export async function inspect(settings: Settings, terminal: Terminal): Promise<void> {
  const report: Report = {};
  const defects: Finding[] = [];
  const onFinding = (finding: Finding) => void defects.push(finding);
  let failure: MimeError | undefined;
  try {
    await withFile(settings.file, terminal, async (chunks) => {
      const input = await detect(chunks, settings.contentType, onFinding);
      report.format = input.format;
      if (input.format === "http") report.startLine = input.startLine;
      const onRoot = (root: TreeNode) => void (report.root = root);
      for await (const { content } of readLeaves(input, settings.limits, onFinding, onRoot)) {
        const reader = content[Symbol.asyncIterator]();
        while (!(await reader.next()).done);
      }
    });
    if (settings.strict && defects[0]) refuseFinding(defects[0]);
  } catch (error) {
    if (!(error instanceof MimeError)) throw error;
    failure = error;
  }
  if (settings.json) terminal.printJson({ ...report, defects, error: describeFailure(failure) });
  else terminal.printLines([...draw(report, defects)]);
  if (failure) throw failure;
}

function* draw({ format, startLine, root }: Report, defects: Finding[]): Generator<string> {
  if (format && root) {
    yield startLine ?? TITLES[format];
    yield* drawTree(root);
  }
  if (defects.length === 0) return;
  yield* ["", `${formatCount(defects.length, "defect")}:`];
  for (const defect of defects) yield `  ${formatFinding(defect)}`;
}

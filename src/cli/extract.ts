import { MimeError } from "../core/error.js";
import { extensionOf } from "../node/media-types.js";
import { DISK_LIMITS } from "../node/receive.js";
import type { ExtractSettings } from "./arguments.js";
import { readLeaves } from "./document.js";
import { describeFailure, type Finding, refuseFinding } from "./finding.js";
import { formatCount, formatFinding, formatSize } from "./format.js";
import { detect } from "./input/detect.js";
import { withFile } from "./input/file.js";
import { OutputDirectory } from "./output-directory.js";
import type { Terminal } from "./terminal.js";
import type { TreeNode } from "./tree.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Saves the files of the input, and prints the path of each once it is whole. */
export async function extract(settings: ExtractSettings, terminal: Terminal): Promise<void> {
  const extraction = new Extraction(settings, terminal);
  const { files, defects, output } = extraction;
  const interrupt = (signal: NodeJS.Signals): void => {
    terminal.clearProgress();
    output.dropNow();
    // With the listener gone, this ends the process in the way that a shell expects.
    process.kill(process.pid, signal);
  };
  let failure: MimeError | undefined;
  for (const signal of SIGNALS) process.once(signal, interrupt);
  try {
    const onProgress = terminal.showProgress.bind(terminal);
    await withFile(settings.file, terminal, (chunks) => extraction.run(chunks), onProgress);
  } catch (error) {
    if (!(error instanceof MimeError)) throw error;
    failure = error;
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }

  const { skipped } = extraction;
  if (settings.json) {
    terminal.printJson({ files, skipped, defects, error: describeFailure(failure) });
  } else {
    for (const defect of defects) terminal.warn(`warning: ${formatFinding(defect)}`);
    if (!failure) terminal.warn(summarize(files, skipped));
  }
  if (failure) throw failure;
}

class Extraction {
  readonly files: (TreeNode & { readonly path: string })[] = [];
  readonly defects: Finding[] = [];
  readonly output: OutputDirectory;
  skipped = 0;
  readonly #settings: ExtractSettings;
  readonly #terminal: Terminal;

  constructor(settings: ExtractSettings, terminal: Terminal) {
    this.output = new OutputDirectory(settings.directory);
    this.#settings = settings;
    this.#terminal = terminal;
  }

  async run(chunks: AsyncIterable<Uint8Array>): Promise<void> {
    const { contentType, strict, all } = this.#settings;
    const onFinding = strict ? refuseFinding : (found: Finding) => void this.defects.push(found);
    const input = await detect(chunks, contentType, onFinding);
    const limits = { totalBytes: DISK_LIMITS.totalBytes, ...this.#settings.limits };
    await this.output.create();
    let number = 0;
    let root: TreeNode | undefined;
    const onRoot = (node: TreeNode) => void (root = node);
    for await (const { node, content } of readLeaves(input, limits, onFinding, onRoot)) {
      number++;
      if (all || isFile(node)) await this.#save(node, content, number);
      else this.skipped++;
    }
    // To the parser of email this is a defect, but here it may mean that files are missing.
    if (root?.incomplete) {
      throw new MimeError(
        "truncated",
        "The message ends without its close delimiter. It was probably cut off.",
      );
    }
  }

  async #save(node: TreeNode, content: AsyncIterable<Uint8Array>, number: number): Promise<void> {
    await this.output.write(content);
    const isBlankInput = node.name !== undefined && node.filename === "" && node.size === 0;
    if (isBlankInput) return this.output.drop();
    const stem = node.name?.replace(/[/\\]/g, "_") ?? `part-${number}`;
    const filename = node.filename || `${stem}.${extensionOf(node.contentType)}`;
    const path = await this.output.keep(filename, node.incomplete ? ".partial" : "");
    this.files.push({ path, ...node });
    if (!this.#settings.json) this.#terminal.printLines([path]);
  }
}

/** Everything is, but a form's fields and the text of an email. */
function isFile({ name, filename, role = "attachment" }: TreeNode): boolean {
  return name === undefined ? role === "attachment" : filename !== undefined;
}

function summarize(files: readonly TreeNode[], skipped: number): string {
  const size = files.reduce((sum, file) => sum + (file.size ?? 0), 0);
  const saved = `Saved ${formatCount(files.length, "file")}, ${formatSize(size)}.`;
  if (skipped === 0) return saved;
  return `${saved} Use --all to save ${formatCount(skipped, "field or text part")} as well.`;
}

import { mkdir } from "node:fs/promises";
import { ByteBuilder } from "../core/bytes.js";
import { misuse, quote } from "../core/error.js";
import { limitExceeded, type ResolvedLimits } from "../core/limits.js";
import { parsedCost } from "../engine/reading/head-cost.js";
import type { EntryHead } from "../rfc7578/entry-head.js";
import { FormField, ReceivedField } from "../rfc7578/field.js";
import type { FormEntry } from "../rfc7578/form.js";
import type { StreamedEntry } from "../rfc7578/reading/streamed-entry.js";
import { cannot } from "./file-error.js";
import { PRIVATE, writeNewFile } from "./file-writer.js";
import { randomPath } from "./paths.js";
import { Spool } from "./spool.js";
import { StoredFile } from "./stored-file.js";
import type { OfferedFile } from "./stored-form.js";

interface Settings {
  readonly directory: string;
  readonly limits: ResolvedLimits;
  readonly accept: ((file: OfferedFile) => unknown) | undefined;
  readonly signal: AbortSignal | undefined;
}

/** Headers stay in memory too. Up to this size `limits.parts` bounds them well enough. */
const FREE_HEADER_BYTES = 1024;

/** Keeps the entries of a form as they arrive: fields in memory, files on disk. */
export class EntryStore {
  readonly entries: FormEntry<StoredFile>[] = [];
  readonly refused: OfferedFile[] = [];
  readonly spools: Spool[] = [];
  readonly #settings: Settings;
  #inMemory = 0;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  add(entry: StreamedEntry): Promise<void> {
    this.#hold(Math.max(0, headerSize(entry.head) - FREE_HEADER_BYTES));
    return entry.kind === "field" ? this.#addField(entry) : this.#addFile(entry);
  }

  async #addField(entry: StreamedEntry): Promise<void> {
    const content = new ByteBuilder();
    for await (const chunk of entry) {
      this.#hold(chunk.length);
      content.append(chunk);
    }
    const field = new ReceivedField(entry.head, content.exact(), 0, content.length);
    this.entries.push(new FormField(field));
  }

  async #addFile(entry: StreamedEntry): Promise<void> {
    const { name, filename = "", safeFilename, contentType, headers, head } = entry;
    const content = filename === "" ? await unlessEmpty(entry) : entry;
    if (!content) {
      this.entries.push(new StoredFile(head, undefined));
      return;
    }
    const offer = Object.freeze({ name, filename, safeFilename, contentType, headers });
    if (!(await this.#accepts(offer))) {
      this.refused.push(offer);
      return;
    }
    const { directory } = this.#settings;
    if (this.spools.length === 0) {
      await mkdir(directory, { recursive: true }).catch(cannot("create the directory", directory));
    }
    const path = randomPath(directory);
    const spool = await Spool.of(path, await writeNewFile({ path, mode: PRIVATE }, content));
    this.spools.push(spool);
    this.entries.push(new StoredFile(head, spool));
  }

  async #accepts(offer: OfferedFile): Promise<boolean> {
    const { accept, signal } = this.#settings;
    const answer = accept ? await unlessAborted(accept(offer), signal) : true;
    if (typeof answer === "boolean") return answer;
    // A forgotten `return` must neither let every file in nor drop them all.
    throw misuse(`accept must return true or false, not ${quote(answer)}.`);
  }

  #hold(bytes: number): void {
    const { memoryBytes } = this.#settings.limits;
    this.#inMemory += bytes;
    if (this.#inMemory <= memoryBytes) return;
    throw limitExceeded("memoryBytes", memoryBytes, "The fields and headers together are larger");
  }
}

function headerSize({ received, name, filename = "", declared }: EntryHead): number {
  const block = received?.headers.byteString;
  if (block !== undefined) return block.length + parsedCost(block);
  return name.length + filename.length + (declared?.text.length ?? 0);
}

/** Waits for the first byte, and gives all of the content if there is one. */
async function unlessEmpty(entry: StreamedEntry): Promise<AsyncIterable<Uint8Array> | undefined> {
  const iterator = entry[Symbol.asyncIterator]();
  let step = await iterator.next();
  while (step.value?.length === 0) step = await iterator.next();
  async function* all(): AsyncGenerator<Uint8Array> {
    for (; !step.done; step = await iterator.next()) yield step.value;
  }
  return step.done ? undefined : all();
}

function unlessAborted(answer: unknown, signal: AbortSignal | undefined): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal!.reason);
    if (signal?.aborted) abort();
    signal?.addEventListener("abort", abort, { once: true });
    void Promise.resolve(answer)
      .then(resolve, reject)
      .finally(() => signal?.removeEventListener("abort", abort));
  });
}

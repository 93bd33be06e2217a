import {
  blame,
  ByteBuilder,
  DEFAULT_MEMORY_BYTES,
  type Defect,
  DefectLog,
  limitExceeded,
} from "../../core/internal.js";
import { parsedCost, prepare, quietly, type Source } from "../../engine/internal.js";
import type { EntryHead } from "../entry-head.js";
import { FormField, ReceivedField } from "../field.js";
import { FormFile } from "../file.js";
import { Form, type FormEntry, isChosenFile } from "../form.js";
import { offerOf, streamEntries } from "./entry-stream.js";
import { expectAnswer, type FormReadOptions, type OfferedFile } from "./options.js";
import type { StreamedEntry } from "./streamed-entry.js";

type FileInMemory = FormFile<Uint8Array<ArrayBuffer>>;

/** Headers stay in memory too. Up to this size `limits.parts` bounds them well enough. */
const FREE_HEADER_BYTES = 1024;

/**
 * Keeps the entries of a form as they arrive: fields in memory, and files as `keep` does. Its `inMemory`
 * gives a file's bytes, which then count against `limits.memoryBytes` too.
 */
export async function gatherEntries<F extends FormFile>(
  source: Source,
  options: FormReadOptions,
  keep: (file: StreamedEntry, inMemory: () => Promise<Uint8Array<ArrayBuffer>>) => Promise<F>,
): Promise<{ entries: FormEntry<F>[]; refused: OfferedFile[]; log: DefectLog }> {
  const log = prepare(source, () => new DefectLog({ onDefect: options.onDefect })).parser;
  const onDefect = ({ code, message, offset }: Defect): void => log.add(code, message, offset);
  const entries: FormEntry<F>[] = [];
  const refused: OfferedFile[] = [];
  const memoryBytes = options.limits?.memoryBytes ?? DEFAULT_MEMORY_BYTES;
  let held = 0;

  function hold(bytes: number): void {
    if ((held += bytes) <= memoryBytes) return;
    throw limitExceeded("memoryBytes", memoryBytes, "The entries together are larger");
  }

  function holdHead(head: EntryHead): void {
    hold(Math.max(0, headerSize(head) - FREE_HEADER_BYTES));
  }

  async function inMemory(entry: StreamedEntry): Promise<Uint8Array<ArrayBuffer>> {
    const content = new ByteBuilder();
    for await (const chunk of entry) {
      hold(chunk.length);
      content.append(chunk);
    }
    return content.exact();
  }

  const onRefused = (offer: OfferedFile, head: EntryHead): void => {
    holdHead(head);
    refused.push(offer);
  };
  for await (const entry of streamEntries(source, { ...options, onDefect }, onRefused)) {
    try {
      holdHead(entry.head);
      if (entry.kind === "file") {
        entries.push(await keep(entry, () => inMemory(entry)));
      } else {
        const bytes = await inMemory(entry);
        entries.push(new FormField(new ReceivedField(entry.head, bytes, 0, bytes.length)));
      }
    } catch (error) {
      throw blame(error, entry.head);
    }
  }
  return { entries, refused, log };
}

function headerSize({ received, name, filename = "", declared }: EntryHead): number {
  const block = received?.headers.byteString;
  if (block !== undefined) return block.length + parsedCost(block);
  return name.length + filename.length + (declared?.text.length ?? 0);
}

/** What `read` does with `accept`. A file that is declined never takes memory. */
export async function readAccepted(
  source: Source,
  options: FormReadOptions,
): Promise<Form<FileInMemory>> {
  const { entries, ...origin } = await gatherEntries(
    source,
    options,
    async ({ head }, inMemory) => new FormFile(head, await inMemory()),
  );
  return new Form(entries, origin);
}

/** What `parse` does with `accept`. */
export function withoutRefused(
  form: Form<FileInMemory>,
  accept: (file: OfferedFile) => unknown,
): Form<FileInMemory> {
  const refused: OfferedFile[] = [];
  const entries = form.entries.filter((entry) => {
    if (entry.kind === "field" || !isChosenFile(entry)) return true;
    const offer = offerOf(entry);
    const answer = accept(offer);
    // A promise is refused below, and its own failure must not end the process.
    quietly(() => answer);
    if (expectAnswer(answer, "In parse, accept")) return true;
    refused.push(offer);
    return false;
  });
  return refused.length === 0 ? form : new Form(entries, { log: form.origin!.log, refused });
}

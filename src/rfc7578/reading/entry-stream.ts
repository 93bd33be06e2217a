import { blame } from "../../core/internal.js";
import { PartStream, type Source } from "../../engine/internal.js";
import type { EntryHead } from "../entry-head.js";
import { FormReader } from "./form-reader.js";
import { expectAnswer, type FormReadOptions, type OfferedFile } from "./options.js";
import { createEntry, type StreamedEntry } from "./streamed-entry.js";

/** The entries of a form as they arrive, but for the files that `accept` declines. */
export function streamEntries(
  source: Source,
  options: FormReadOptions,
  onRefused?: (offer: OfferedFile, head: EntryHead) => void,
): AsyncIterableIterator<StreamedEntry> {
  const entries = new PartStream(
    source,
    options,
    (facts) => new FormReader(options, "stream", facts, source),
    createEntry,
  );
  const accept = (options as FormReadOptions | null)?.accept;
  if (!accept) return entries;

  const next = async (): Promise<IteratorResult<StreamedEntry>> => {
    for (;;) {
      const step = await entries.next();
      if (step.done || step.value.kind === "field" || step.value.isBlank) return step;
      const offer = offerOf(step.value);
      try {
        if (expectAnswer(await unlessAborted(accept(offer), options.signal), "accept")) return step;
        onRefused?.(offer, step.value.head);
      } catch (error) {
        await entries.return();
        throw blame(error, offer);
      }
    }
  };
  return {
    next,
    return: () => entries.return(),
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}

/** All about a file but its content. */
export function offerOf(file: OfferedFile): OfferedFile {
  const { name, filename, safeFilename, contentType, headers } = file;
  return Object.freeze({ name, filename, safeFilename, contentType, headers });
}

function unlessAborted(answer: unknown, signal: AbortSignal | undefined): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal!.reason);
    if (signal?.aborted) abort();
    signal?.addEventListener("abort", abort);
    void Promise.resolve(answer)
      .then(resolve, reject)
      .finally(() => signal?.removeEventListener("abort", abort));
  });
}

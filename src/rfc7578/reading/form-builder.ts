import { ByteBuilder, view } from "../../core/internal.js";
import type { Collector, ParseContext } from "../../engine/internal.js";
import type { EntryHead } from "../entry-head.js";
import { FormField, ReceivedField } from "../field.js";
import { FormFile } from "../file.js";
import type { FormReader } from "./form-reader.js";
import { Form } from "../form.js";

/** An entry whose content is a range of the input, or else was decoded. */
interface Draft {
  readonly head: EntryHead;
  readonly isFile: boolean;
  readonly start: number;
  readonly decoded: ByteBuilder | undefined;
  size: number;
}

/** Builds a form from a whole input. */
export class FormBuilder implements Collector<Form<FormFile<Uint8Array<ArrayBuffer>>>> {
  readonly context: ParseContext;
  readonly #reader: FormReader;
  readonly #drafts: Draft[] = [];

  constructor(reader: FormReader) {
    this.context = reader.context;
    this.#reader = reader;
  }

  push(chunk: Uint8Array | null): void {
    const reader = this.#reader;
    const { leaf } = reader;
    const drafts = this.#drafts;
    reader.push(chunk);
    for (let step = reader.next(); step !== "more" && step !== "end"; step = reader.next()) {
      if (step === "part") {
        const decoded = leaf.decoding && new ByteBuilder();
        const { head, isFile } = reader;
        drafts.push({ head, isFile, start: decoded ? 0 : leaf.offset, decoded, size: 0 });
      } else if (step === "data") {
        const draft = drafts[drafts.length - 1]!;
        draft.size += leaf.stop - leaf.start;
        draft.decoded?.append(leaf.chunk);
      }
    }
  }

  finish(input: Uint8Array): Form<FormFile<Uint8Array<ArrayBuffer>>> {
    this.push(null);
    const entries = this.#drafts.map(({ head, isFile, start, decoded, size }) => {
      const bytes = decoded?.exact() ?? input;
      return !isFile
        ? new FormField(new ReceivedField(head, bytes, start, start + size))
        : new FormFile(head, view(bytes, start, start + size));
    });
    return new Form(entries, {
      log: this.context.log,
      body: { contentType: this.#reader.contentType, bytes: input },
    });
  }
}

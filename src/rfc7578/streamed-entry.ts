import { ContentDisposition } from "../rfc2045/content-disposition.js";
import type { ContentAccess } from "../rfc2046/reading/part-stream.js";
import { StreamedPart } from "../rfc2046/reading/streamed-part.js";
import type { EntryHead } from "./entry-head.js";

/** A field or file whose content is still arriving. A browser's blank file input has the filename `""`. */
export class StreamedEntry extends StreamedPart {
  /** `"file"` if it has a filename, even an empty one. */
  readonly kind: "field" | "file";
  readonly name: string;
  readonly #head: EntryHead;

  /** @internal */
  constructor(head: EntryHead, access: ContentAccess) {
    super(head, access);
    this.kind = head.filename === undefined ? "field" : "file";
    this.name = head.name;
    this.#head = head;
  }

  /** The Content-Disposition header, read by the rules of forms. */
  override get disposition(): ContentDisposition {
    const { name, filename } = this;
    const parameters: Record<string, string> =
      filename === undefined ? { name } : { name, filename };
    return this.#head.disposition ?? new ContentDisposition("form-data", parameters);
  }

  /** @internal */
  get head(): EntryHead {
    return this.#head;
  }
}

import { ContentDisposition } from "../../rfc2045/content-disposition.js";
import type { ContentAccess } from "../../engine/reading/part-stream.js";
import type { Reader } from "../../engine/reading/reader.js";
import { StreamedPart } from "../../engine/reading/streamed-part.js";
import type { EntryHead } from "../entry-head.js";

/**
 * A field or file whose content is still arriving. It is a file if it has a filename, even the empty
 * one of a browser's blank file input.
 */
export type StreamedEntry = StreamedPart & {
  readonly name: string;
  /** @internal */
  readonly head: EntryHead;
} & (
    | { readonly kind: "field"; readonly filename: undefined }
    | { readonly kind: "file"; readonly filename: string }
  );

export function createEntry({ head }: Reader<EntryHead>, access: ContentAccess): StreamedEntry {
  return new FormPart(head, access) as StreamedEntry;
}

class FormPart extends StreamedPart {
  readonly kind: "field" | "file";
  readonly name: string;

  constructor(head: EntryHead, access: ContentAccess) {
    super(head, access);
    this.kind = head.filename === undefined ? "field" : "file";
    this.name = head.name;
  }

  /** The Content-Disposition header, read by the rules of forms. */
  override get disposition(): ContentDisposition {
    const { name, filename } = this;
    const parameters: Record<string, string> =
      filename === undefined ? { name } : { name, filename };
    return this.head.disposition ?? new ContentDisposition("form-data", parameters);
  }
}

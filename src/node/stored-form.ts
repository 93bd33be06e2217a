import type { DefectLog } from "../core/defects.js";
import type { ContentType } from "../rfc2045/content-type.js";
import type { HeaderList } from "../rfc2045/header-list.js";
import { Form, type FormEntry } from "../rfc7578/form.js";
import { discardAll, type Spool } from "./spool.js";
import type { StoredFile } from "./stored-file.js";

/** What the sender says of a file, which need not be true of its content. */
export interface OfferedFile {
  readonly name: string;
  /** As sent, so not safe as a path. */
  readonly filename: string;
  readonly safeFilename: string;
  readonly contentType: ContentType;
  readonly headers: HeaderList;
}

/** A form whose files are on disk until it is disposed of. */
export class StoredForm extends Form<StoredFile> {
  /** The files that `accept` turned down, in order. They are not among the entries. */
  readonly refused: readonly OfferedFile[];
  readonly #spools: readonly Spool[];

  /** @internal */
  constructor(
    entries: FormEntry<StoredFile>[],
    log: DefectLog,
    refused: OfferedFile[],
    spools: readonly Spool[],
  ) {
    super(entries, { log });
    this.refused = Object.freeze(refused);
    this.#spools = spools;
    Object.freeze(this);
  }

  /**
   * Removes the files that were not moved, after any move that is under way. It can be called again.
   *
   * @throws `file-error`, once all the files that can be removed are.
   */
  dispose(): Promise<void> {
    return discardAll(this.#spools);
  }

  /** For `await using`: the same as {@link dispose}. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }
}

import { type Decode, platformCharsets } from "../../core/charset.js";
import type { Content } from "../../engine/sources/content.js";
import { decodeUtf8, encodeUtf8, fromByteString, toCrlf } from "../../core/text.js";
import { type Guard, NO_GUARDS } from "../../engine/writing/guard.js";
import { Writer } from "../../engine/writing/writer.js";
import type { EntryHead } from "../entry-head.js";
import type { Escape } from "../escape.js";
import type { FormField } from "../field.js";
import type { FormEntry } from "../form.js";

/** Writes the entries of one form. */
export class EntryWriter extends Writer {
  readonly #guards: readonly Guard[];
  readonly #escape: Escape | undefined;
  readonly #normalize: boolean;
  /** A `_charset_` field can tell the receiver to expect something else than UTF-8 (RFC 7578 §4.6). */
  #expected: Decode = decodeUtf8;

  constructor(guards: readonly Guard[], escape: Escape | undefined, normalize: boolean) {
    super();
    this.#guards = guards;
    this.#escape = escape;
    this.#normalize = normalize;
  }

  entry(entry: FormEntry): void {
    if (entry.kind === "file") this.#part(entry.head, entry.content);
    else this.#field(entry);
  }

  #field(field: FormField): void {
    const { head } = field;
    const value = this.#normalize ? toCrlf(field.value) : field.value;
    const isLabelled = head.declared?.type.parameters.has("charset") ?? false;
    const reader = isLabelled ? head.decodeText : this.#expected;
    const readsRight = reader === decodeUtf8;
    if (field.isReceived && value === field.value && reader === head.decodeText) {
      // Its bytes may be more than its value can tell, and will be read as they were before.
      this.#part(head, field.content);
    } else if (readsRight || reader(encodeUtf8(value)) === value) {
      this.#part(head, value);
    } else {
      this.#part(head, value, head.contentType.withParameter("charset", "utf-8").toString());
    }
    if (field.name === "_charset_") this.#expected = platformCharsets(value) ?? this.#expected;
  }

  #part(head: EntryHead, content: Content, type?: string): void {
    // These lines start with "Content-", whatever the values in them.
    this.write(
      head.write(this.#escape, this.#normalize ? toCrlf(head.name) : head.name, type),
      NO_GUARDS,
    );
    if (head.extra)
      for (const { line } of head.extra) this.write(fromByteString(toCrlf(line)), this.#guards);
    this.write("\r\n", NO_GUARDS);
    this.content(content, this.#guards);
  }
}

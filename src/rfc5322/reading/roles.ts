import { isIdentity } from "../../rfc2045/transfer-encoding.js";
import { contentIdOf } from "../../rfc2046/entity.js";
import type { EntityHead } from "../../rfc2046/reading/entity-head.js";
import { MAIL } from "./dialect.js";

/** What a leaf is to a reader: plain body text, the body as HTML, or anything else. */
export type PartRole = "text" | "html" | "attachment";

/** Names that mailers give to no encoding at all: misspellings, and charsets in the wrong header. */
const MEANT_AS_IDENTITY = /^(?:[78][-_]?(?:bits?)?|none|plain|text|utf-?8|us-ascii|iso-?8859.*|)$/;

/** Where an entity stands in the message, as far as the entities before it tell. */
export class Place {
  /** Whether the multiparts around it let it be body text. */
  readonly #isShown: boolean;
  /** Whether it stands where only the body would, so that a filename does not make it a file. */
  readonly #isMain: boolean;
  readonly #head: EntityHead;
  readonly #start: string | undefined;
  #children = 0;
  #hasRoot = false;

  /**
   * Give the parts of a multipart their places in order. `start` is the Content-ID of the root of a
   * multipart/related; without one, its first part is the root.
   */
  constructor(head: EntityHead, parent: Place | undefined, start: string | undefined) {
    this.#head = head;
    this.#start = start;
    const type = parent && parent.#head.contentType;
    const isFirst = !parent || parent.#children++ === 0;
    // A type that we do not know counts as "attachment" (RFC 2183 §2.8).
    const isInline = (head.disposition?.type ?? "inline") === "inline";
    // The type means nothing within related (RFC 2387 §4), or for a whole multipart message.
    const isExempt = type ? type.subtype === "related" : head.contentType.type === "multipart";
    this.#isShown =
      (isInline || isExempt) && (!parent || (parent.#isShown && parent.#shows(head, isFirst)));
    this.#isMain =
      type?.subtype === "alternative" ||
      type?.subtype === "related" ||
      (isFirst && head.disposition !== undefined);
  }

  /** For a leaf. */
  get role(): PartRole {
    const { contentType, filename, encoding = "7bit" } = this.#head;
    if (!this.#isShown || (filename && !this.#isMain)) return "attachment";
    // Content in an unknown encoding is opaque (RFC 2045 §6.4).
    if (!isIdentity(encoding) && !MAIL.decodings(encoding) && !MEANT_AS_IDENTITY.test(encoding)) {
      return "attachment";
    }
    if (contentType.mediaType === "text/html") return "html";
    // A multipart is a leaf only if no parts were found in it.
    const isPlain = contentType.mediaType === "text/plain" || contentType.type === "multipart";
    return isPlain ? "text" : "attachment";
  }

  #shows(child: EntityHead, isFirst: boolean): boolean {
    switch (this.#head.contentType.subtype) {
      // The other parts are there for the root to refer to (RFC 2387 §3.2).
      case "related":
        return this.#start
          ? contentIdOf(child.headers) === this.#start
          : this.#isRootType(child) || isFirst;
      // What follows is a signature (RFC 1847 §2.1), or is meant for programs (RFC 6522 §3).
      case "signed":
      case "report":
        return isFirst;
      case "encrypted":
        return false;
      default:
        return true;
    }
  }

  /** Some mailers put the root after other parts and name only its type (RFC 2387 §3.1). */
  #isRootType({ contentType }: EntityHead): boolean {
    if (this.#hasRoot) return false;
    const type = this.#head.contentType.parameters.get("type")?.toLowerCase();
    const canBeShown = contentType.type === "text" || contentType.type === "multipart";
    // Others give the type of what is inside a root that is a multipart.
    const isNamed = !type || type === contentType.mediaType || contentType.type === "multipart";
    return (this.#hasRoot = canBeShown && isNamed);
  }
}

/** The Content-ID that a multipart's `start` parameter names. */
export function startOf({ contentType }: EntityHead): string | undefined {
  return contentType.parameters.get("start")?.trim().replace(/^<|>$/g, "");
}

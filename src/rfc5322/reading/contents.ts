import type { Content } from "../../engine/sources/content.js";
import { typeByExtension } from "../../core/extensions.js";
import { DEFAULT_LIMITS } from "../../core/limits.js";
import { withEncodings } from "../../core/received-bytes.js";
import { ContentDisposition } from "../../rfc2045/content-disposition.js";
import type { Entity } from "../../rfc2046/entity.js";
import { Part } from "../../rfc2046/part.js";
import { unflow } from "./flowed.js";
import { Place, startOf } from "./roles.js";
import { type EmbeddedFile, extractFiles } from "./uuencode.js";

/** The leaves of an entity that make up its body, in each of the two forms. */
interface Bodies<C extends Content> {
  readonly text: readonly Part<C>[];
  readonly html: readonly Part<C>[];
}

/** A message's tree as a reader sees it. Nothing is decoded until it is asked for. */
export class Contents<C extends Content> {
  readonly #leaves: Part<C>[] = [];
  readonly #bodies: Bodies<C>;
  readonly #eol: string;
  #plain: Map<Part<C>, { text: string; files: EmbeddedFile[] }> | undefined;
  #text: string | undefined;
  #html: string | undefined;
  #attachments: readonly Part<C | Uint8Array<ArrayBuffer>>[] | undefined;

  constructor(root: Entity<C>) {
    const places = new Map([[root, placeOf(root, undefined)]]);
    const entities = [...root.walk()];
    for (const entity of entities) {
      if (entity.kind === "part") this.#leaves.push(entity);
      else for (const part of entity.parts) places.set(part, placeOf(part, places.get(entity)));
    }
    // From the inside out, so that any depth does without recursion.
    const bodies = new Map<Entity<C>, Bodies<C>>();
    for (const entity of entities.reverse()) {
      if (entity.kind === "part") {
        const { role } = places.get(entity)!;
        const [text, html] = [role === "text" ? [entity] : [], role === "html" ? [entity] : []];
        bodies.set(entity, { text, html });
      } else {
        const inner = entity.parts.map((part) => bodies.get(part)!);
        bodies.set(entity, entity.subtype === "alternative" ? choose(inner) : gather(inner));
      }
    }
    this.#bodies = bodies.get(root)!;
    this.#eol = root.headers.eol;
  }

  get text(): string | undefined {
    return (this.#text ??= this.#join(
      this.#bodies.text.map((part) => withParagraphs(part, this.#readPlain().get(part)!.text)),
    ));
  }

  get html(): string | undefined {
    return (this.#html ??= this.#join(this.#bodies.html.map((part) => part.text())));
  }

  get attachments(): readonly Part<C | Uint8Array<ArrayBuffer>>[] {
    if (this.#attachments) return this.#attachments;
    const plain = this.#readPlain();
    const html = new Set(this.#bodies.html);
    const parts = this.#leaves.flatMap<Part<C | Uint8Array<ArrayBuffer>>>(
      (leaf) => plain.get(leaf)?.files.map(toPart) ?? (html.has(leaf) ? [] : [leaf]),
    );
    return (this.#attachments = Object.freeze(parts));
  }

  #readPlain(): Map<Part<C>, { text: string; files: EmbeddedFile[] }> {
    let room = DEFAULT_LIMITS.parts;
    return (this.#plain ??= new Map(
      this.#bodies.text.map((part) => {
        const plain = extractFiles(part.text(), room);
        room -= plain.files.length;
        return [part, plain];
      }),
    ));
  }

  /** Each piece starts on a line of its own. */
  #join(pieces: readonly string[]): string | undefined {
    if (pieces.length <= 1) return pieces[0];
    const filled = pieces.filter((piece) => piece !== "");
    const isEnded = (piece: string, index: number) =>
      piece.endsWith("\n") || index === filled.length - 1;
    return filled
      .map((piece, index) => (isEnded(piece, index) ? piece : piece + this.#eol))
      .join("");
  }
}

/** A `start` that names no part is passed over. */
function placeOf(entity: Entity, parent: Place | undefined): Place {
  const { head } = entity.state;
  const start = startOf(head);
  const exists =
    start && entity.kind === "multipart" && entity.parts.some((part) => part.contentId === start);
  return new Place(head, parent, exists ? start : undefined);
}

/** The last alternative is the best (RFC 2046 §5.1.4). Text beside HTML is only a piece of that. */
function choose<C extends Content>(options: readonly Bodies<C>[]): Bodies<C> {
  const withText = options.filter(({ text }) => text.length > 0);
  return {
    text: (withText.findLast(({ html }) => html.length === 0) ?? withText.at(-1))?.text ?? [],
    html: options.findLast(({ html }) => html.length > 0)?.html ?? [],
  };
}

function gather<C extends Content>(pieces: readonly Bodies<C>[]): Bodies<C> {
  return { text: pieces.flatMap(({ text }) => text), html: pieces.flatMap(({ html }) => html) };
}

function withParagraphs({ contentType: { parameters } }: Part, text: string): string {
  if (parameters.get("format")?.toLowerCase() !== "flowed") return text;
  return unflow(text, parameters.get("delsp")?.toLowerCase() === "yes");
}

function toPart({ filename, content }: EmbeddedFile): Part<Uint8Array<ArrayBuffer>> {
  return new Part(withEncodings(content), {
    contentType: typeByExtension(filename) ?? "application/octet-stream",
    disposition: new ContentDisposition("attachment", { filename }),
    encoding: "base64",
  });
}

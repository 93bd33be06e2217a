import { ContentType } from "../../rfc2045/internal.js";
import { type Entity, Part } from "../../rfc2046/internal.js";
import { Contents, type Message, showsNothing } from "../../rfc5322/internal.js";

/** One inline part of a message's body, decoded. */
export interface Piece {
  readonly form: "text" | "html";
  readonly content: string;
}

type Received = Entity<Uint8Array<ArrayBuffer>>;

/** What a reader sees of a message, in order. Of alternatives, the one in the `preferred` form counts. */
export function piecesOf(message: Message, preferred: Piece["form"]): Piece[] {
  const pieces: Piece[] = [];
  const pending: [Received, ReadonlySet<Entity>][] = [[message.root, new Set(message.attachments)]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [entity, files] = next;
    if (entity.kind === "part") {
      if (files.has(entity)) continue;
      const form = formOf(entity);
      const content = form === "html" ? entity.text() : plainText(entity);
      if (content.trim() !== "") pieces.push({ form, content });
    } else if (entity.subtype === "alternative") {
      const best = choose(entity.parts, files, preferred);
      // Plain text beside the HTML of an alternative is not in `message.text`, but belongs to it.
      if (best?.kind === "multipart") pending.push([best, new Set(new Contents(best).attachments)]);
      else if (best) pending.push([best, files]);
    } else {
      for (const part of entity.parts.toReversed()) pending.push([part, files]);
    }
  }
  return pieces;
}

function formOf({ contentType }: Entity): Piece["form"] {
  return contentType.mediaType === "text/html" ? "html" : "text";
}

/** The last that shows something in the preferred form, else in the other (RFC 2046 §5.1.4). */
function choose(
  options: readonly Received[],
  files: ReadonlySet<Entity>,
  preferred: Piece["form"],
): Received | undefined {
  const bodyOf = (option: Received) =>
    [...option.walk()].filter((each) => each.kind === "part").filter((leaf) => !files.has(leaf));
  const showing = (form: Piece["form"]): Received | undefined =>
    options.findLast((option) =>
      bodyOf(option).some((leaf) => formOf(leaf) === form && !showsNothing(leaf.content, form)),
    );
  return (
    showing(preferred) ??
    showing(preferred === "html" ? "text" : "html") ??
    options.findLast((option) => bodyOf(option).length > 0)
  );
}

/** As `message.text` has it: in paragraphs if it is flowed, and without uuencoded files. */
function plainText(part: Part): string {
  const flow = [...part.contentType.parameters].filter(([name]) => /^(?:format|delsp)$/.test(name));
  const contentType = new ContentType("text", "plain", [
    ["charset", "utf-8"],
    ...flow.filter(([, value]) => /^\w{1,6}$/.test(value)),
  ]);
  return new Contents(new Part(part.text(), { contentType })).text ?? "";
}

import type { Entity } from "../../rfc2046/entity.js";
import { Part } from "../../rfc2046/part.js";
import { ContentType } from "../../rfc2045/content-type.js";
import type { Message } from "../../rfc5322/message.js";
import { Contents } from "../../rfc5322/reading/contents.js";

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
      const form = formOf(entity, files);
      if (form) pieces.push({ form, content: form === "html" ? entity.text() : plainText(entity) });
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

/** `undefined` for all but a leaf of the body that shows something. */
function formOf(entity: Received, files: ReadonlySet<Entity>): Piece["form"] | undefined {
  if (entity.kind === "multipart" || files.has(entity)) return undefined;
  const form = entity.contentType.mediaType === "text/html" ? "html" : "text";
  return entity.text().trim() === "" ? undefined : form;
}

function choose(
  options: readonly Received[],
  files: ReadonlySet<Entity>,
  preferred: Piece["form"],
): Received | undefined {
  const having = (form: Piece["form"]): Received | undefined =>
    options.findLast((option) => [...option.walk()].some((each) => formOf(each, files) === form));
  return having(preferred) ?? having(preferred === "html" ? "text" : "html");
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

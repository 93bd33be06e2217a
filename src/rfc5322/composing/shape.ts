import { adoptContent, contentBytes } from "../../engine/sources/content.js";
import { expectString, misuse } from "../../core/error.js";
import { decodeUtf8 } from "../../core/text.js";
import { ContentType, TEXT_PLAIN } from "../../rfc2045/content-type.js";
import { percentDecode } from "../../rfc2045/extended-parameters.js";
import { generateBoundary } from "../../engine/boundary.js";
import { type Entity, EntityBase } from "../../rfc2046/entity.js";
import { Layout, Multipart } from "../../rfc2046/multipart.js";
import type { Part } from "../../rfc2046/part.js";
import { Message } from "../message.js";
import { alternativePart, attachmentPart, isBare } from "./described-part.js";
import { expectList, readOptions } from "./known-options.js";
import { knownState } from "./leaf.js";
import type { CalendarEvent, MailOptions } from "./options.js";
import { fitAttachment, fitEntity } from "./own-tree.js";
import { decodeSpelling } from "./spelled-bytes.js";

const TEXT_HTML = /* @__PURE__ */ new ContentType("text", "html");

/** mixed(alternative(text, related(html, images)), files), less each level that has one member. */
export function composeBody(options: MailOptions): Entity {
  const text = bodyPart(options.text, TEXT_PLAIN);
  const html = bodyPart(options.html, TEXT_HTML);
  const event = options.icalEvent === undefined ? undefined : calendarParts(options.icalEvent);

  const embedded: Entity[] = [];
  const attached: Entity[] = [];
  for (const item of expectList(options.attachments, "The attachments")) {
    if (isEntity(item)) {
      // Mailers give a Content-ID to any file, so for a part it takes more to be embedded.
      const isShown = html !== undefined && shows(html, item);
      (isShown ? embedded : attached).push(fitAttachment(item, isShown));
    } else {
      const isContent = item instanceof Message || (typeof item === "object" && isBare(item));
      const part = attachmentPart(isContent ? { content: item } : item, html !== undefined);
      (html && part.headers.has("content-id") ? embedded : attached).push(part);
    }
  }

  const versions = [
    text,
    html && combine("related", [html, ...embedded], { type: html.contentType.mediaType }),
    event?.alternative,
    ...expectList(options.alternatives, "The alternatives").map((item) =>
      isEntity(item) ? fitEntity(item) : alternativePart(item),
    ),
  ];
  const body = combine("mixed", [combine("alternative", versions), ...attached, event?.file]);
  return body ?? alternativePart({ content: "" });
}

function isEntity(value: unknown): value is Entity {
  return value instanceof EntityBase;
}

function combine(
  subtype: string,
  members: readonly (Entity | undefined)[],
  parameters?: Record<string, string>,
): Entity | undefined {
  const parts = members.filter((member) => member !== undefined);
  return parts.length > 1 ? newMultipart(subtype, parts, parameters) : parts[0];
}

export function newMultipart(
  subtype: string,
  parts: readonly Entity[],
  parameters?: Record<string, string>,
): Multipart {
  const boundary = generateBoundary();
  const type = new ContentType("multipart", subtype, { ...parameters, boundary });
  const state = knownState(type, undefined, undefined, []);
  const text = { preamble: "", epilogue: "" };
  return new Multipart(subtype, parts, new Layout(state, boundary, text, true));
}

/** An empty string is no version: readers would show it in place of the other. */
function bodyPart(given: MailOptions["text"], type: ContentType): Part | undefined {
  const body = given ?? "";
  if (body === "") return undefined;
  return alternativePart(isBare(body) ? { content: body } : body, type);
}

function shows(html: Part, { contentId, disposition }: Entity): boolean {
  if (contentId === undefined) return false;
  const bytes = contentBytes(html.content);
  if (!bytes) return disposition?.type !== "attachment";
  const links = decodeUtf8(bytes).match(/cid:[^\s"'<>)]+/gi) ?? [];
  return links.some((link) => decodeUtf8(percentDecode(link.slice(4))) === contentId);
}

/** Some calendars act only on the alternative, and others only on the file. */
function calendarParts(given: NonNullable<MailOptions["icalEvent"]>): {
  alternative: Part;
  file: Part;
} {
  const event = readOptions<CalendarEvent>(
    isBare(given) ? { content: given } : given,
    ["content", "method", "filename", "encoding", "headers"],
    "The icalEvent",
  );
  adoptContent(event.content);
  const content = decodeSpelling(event.content, event.encoding);
  const bytes = contentBytes(content);
  if (!bytes) throw misuse("The icalEvent is sent twice, so it must be a string or bytes.");
  const named = /^METHOD:([\w-]+)/im.exec(decodeUtf8(bytes))?.[1];
  const method = expectString(event.method ?? named ?? "PUBLISH", "The method").toUpperCase();
  const contentType = new ContentType("text", "calendar", { method });
  const filename = event.filename ?? "invite.ics";
  return {
    alternative: alternativePart({ content, contentType, headers: event.headers }),
    file: attachmentPart({ content, contentType: "application/ics", filename }, false),
  };
}

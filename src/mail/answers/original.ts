import { expectString, randomToken } from "../../core/internal.js";
import type { Address, Message } from "../../rfc5322/internal.js";
import { cidRewriter, type ReceivedPart } from "../display/cid-links.js";
import { textToHtml } from "../display/markup.js";
import { type Piece, piecesOf } from "../display/pieces.js";
import type { AnswerOptions } from "./options.js";
import { oneLine } from "./salvage.js";

/** The tags that make a document of HTML, which is about to become a part of another. */
const DOCUMENT_TAG = /<\/?(?:!doctype|html|head|body|meta|base)(?=[\s/>])[^<>]*>/gi;
/** An id that needs no escape, in a header or in a URL. */
const PLAIN_ID = /^[\w.@$+=-]{1,200}$/;

/** The original as plain text. It is not whole if it has HTML that nothing converts. */
export function originalText(
  message: Message,
  { htmlToText }: AnswerOptions,
): { text: string; isWhole: boolean } {
  const toText = ({ form, content }: Piece): string | undefined => {
    if (form === "text") return content;
    return htmlToText && expectString(htmlToText(content), "The result of htmlToText");
  };
  const texts = piecesOf(message, "text").map(toText);
  const text = texts.flatMap((each) => each?.trimEnd() ?? []).join("\n\n");
  return { text: text.replace(/\r\n?/g, "\n"), isWhole: !texts.includes(undefined) };
}

/** The original as HTML to go inside other HTML, and the cid of each part that it shows. */
export function originalHtml(
  message: Message,
  { sanitizeHtml, attachments = [] }: AnswerOptions,
): { html: string; cids: Map<ReceivedPart, string> } {
  const taken = new Set(attachments.map(cidOf));
  const cids = new Map<ReceivedPart, string>();
  const rewrite = cidRewriter(message, (part) => {
    const id = part.contentId!;
    if (!cids.has(part)) cids.set(part, PLAIN_ID.test(id) && !taken.has(id) ? id : randomToken(26));
    return `cid:${cids.get(part)!}`;
  });
  const toHtml = ({ form, content }: Piece): string => {
    if (form === "text") return textToHtml(content);
    const inner = content.replace(DOCUMENT_TAG, "");
    const clean = sanitizeHtml ? sanitizeHtml(inner) : inner;
    return rewrite(expectString(clean, "The result of sanitizeHtml"));
  };
  return { html: piecesOf(message, "html").map(toHtml).join("\n"), cids };
}

function cidOf(attachment: unknown): string | undefined {
  const { cid, contentId } = Object(attachment) as { cid?: unknown; contentId?: string };
  return typeof cid === "string" ? cid.replace(/^<|>$/g, "") : contentId;
}

/** Puts `addition` behind the caller's HTML, but inside its body if it is a whole document. */
export function appendHtml(html: string, addition: string): string {
  const end = [...html.matchAll(/<\/body\s*>/gi)].at(-1)?.index ?? html.length;
  return `${html.slice(0, end)}\n${addition}\n${html.slice(end)}`;
}

/** Puts `addition` behind the caller's text and an empty line. */
export function appendText(text: string, addition: string): string {
  return `${text}${text.endsWith("\n") ? "" : "\n"}\n${addition}\n`;
}

/** Addresses as people read them. */
export function showAddresses(list: readonly Address[]): string {
  const show = ({ name, address }: Address): string =>
    name && address ? `${name} <${address}>` : name || address;
  return oneLine(list.map(show).join(", "));
}

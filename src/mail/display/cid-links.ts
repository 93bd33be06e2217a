import { decodeUnlabelled, hexByte } from "../../core/internal.js";
import { percentDecode } from "../../rfc2045/internal.js";
import type { Part } from "../../rfc2046/internal.js";
import type { Message } from "../../rfc5322/internal.js";

/** A leaf of a parsed message. */
export type ReceivedPart = Part<Uint8Array<ArrayBuffer>>;

/** Gives the URL that is to stand for a part, or `undefined` to leave the link as it is. */
export type Linker = (part: ReceivedPart) => string | undefined;

const ATTRIBUTE =
  /((?<=[\s"'/:])(src|srcset|href|background|poster)\s*=\s*)(?:"([^"]*)"|'([^']*)'|([^\s"'>]+))/gi;
const CSS_URL = /(url\(\s*(["']|&quot;|&#39;|))(cid:[^()\s]*?)(?=\2\s*\))/gi;

/**
 * Gives a function that rewrites the `cid:` URLs (RFC 2392) in the attributes and styles of HTML from
 * `message`. `link` is called for each one that names a part.
 */
export function cidRewriter(message: Message, link: Linker): (html: string) => string {
  const parts = new Map<string, ReceivedPart>();
  for (const entity of message.root.walk()) {
    const id = entity.contentId;
    if (entity.kind === "part" && id !== undefined && !parts.has(id)) parts.set(id, entity);
  }

  const rewrite = (url: string, ampersand: string): string => {
    const id = /^cid:<?(.*?)>?$/is.exec(url.trim().replaceAll("&amp;", "&"))?.[1];
    if (id === undefined) return url;
    // Many mailers leave a "%" in an id unescaped.
    const part = parts.get(decodeUnlabelled(percentDecode(id))) ?? parts.get(id);
    const target = part && link(part);
    return target === undefined ? url : confine(target).replaceAll("&", ampersand);
  };

  const inAttribute = (
    whole: string,
    start: string,
    name: string,
    ...values: unknown[]
  ): string => {
    const value = (values[0] ?? values[1] ?? values[2]) as string;
    const changed = /^srcset$/i.test(name)
      ? value.replace(/(?<![^\s,])cid:[^\s,]+/gi, (url) => rewrite(url, "&amp;"))
      : rewrite(value, "&amp;");
    const mark = values[1] === undefined ? '"' : "'";
    return changed === value ? whole : start + mark + changed + mark;
  };
  // A style sheet knows no character references.
  const inStyle = (_whole: string, start: string, _mark: string, url: string): string =>
    start + rewrite(url, "&");

  return (html) => html.replace(CSS_URL, inStyle).replace(ATTRIBUTE, inAttribute);
}

/** Escapes what could end the attribute or the `url()` that a URL stands in. */
function confine(url: string): string {
  return url.replace(/[\0- "'()<>\\]/g, (character) => `%${hexByte(character.charCodeAt(0))}`);
}

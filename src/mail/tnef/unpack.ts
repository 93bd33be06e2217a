import {
  asBytes,
  type Decode,
  decodeUnlabelled,
  type Defect,
  type DefectLog,
  limitExceeded,
  misuse,
  quote,
  type ResolvedLimits,
  toByteString,
  typeByExtension,
} from "../../core/internal.js";
import { notInMemory, ParseContext, type ParseOptions } from "../../engine/internal.js";
import { ContentDisposition } from "../../rfc2045/internal.js";
import { Part } from "../../rfc2046/internal.js";
import { MAIL, mailCharsets } from "../../rfc5322/internal.js";
import { isTnef, type Item, readItems } from "./attributes.js";
import { decompressRtf, rtfSize } from "./compressed-rtf.js";
import { BINARY, GUID_BYTES, OBJECT, type Value } from "./properties.js";
import { codePageDecoder, textOf } from "./text.js";

type File = Part<Uint8Array<ArrayBuffer>>;

/** What Outlook has packed into a winmail.dat. */
export interface TnefContents {
  /**
   * The files in order, and then the formatted body as `body.rtf`, if there is one. An attached
   * Outlook message is a TNEF file again, of the type `application/ms-tnef`.
   */
  readonly attachments: readonly Part<Uint8Array<ArrayBuffer>>[];
  /** The body as plain text, if the file has it so. */
  readonly text: string | undefined;
  /** The body as HTML, if the file has it so. It is the sender's: sanitise it before you show it. */
  readonly html: string | undefined;
  /** Damage that did not keep the file from being read. */
  readonly defects: readonly Defect[];
}

/**
 * Unpacks Outlook's winmail.dat, whose format is called TNEF (MS-OXTNEF). Content is not copied. Of
 * the limits, `parts`, `fileBytes` and `totalBytes` apply, and `memoryBytes` to decompressed RTF.
 *
 * @throws `invalid-tnef` for other or damaged input, `truncated`, `limit-exceeded`, or with `strict`
 * the first defect.
 * @example
 * ```ts
 * const files = message.attachments.flatMap((part) =>
 *   part.contentType.subtype.endsWith("ms-tnef") ? unpackTnef(part).attachments : part,
 * );
 * ```
 */
export function unpackTnef(
  input: Uint8Array | ArrayBuffer | Part,
  options: Omit<ParseOptions, "contentType" | "lenient"> = {},
): TnefContents {
  const bytes = bytesOf(input);
  const { limits, log, charset } = new ParseContext(MAIL, options, "whole");
  if (bytes.length > limits.totalBytes) {
    throw limitExceeded("totalBytes", limits.totalBytes, "The TNEF file is larger");
  }

  const { message, attachments: items } = readItems(bytes, limits.parts, log);
  const decode = codePageDecoder(message.codePage, log) ?? charset;
  const attachments = items.map((item) => toFile(item, decode, limits, log));
  if (message.compressedRtf) attachments.push(toRtfFile(message.compressedRtf, limits, log));
  return {
    attachments,
    text: textOf(message.body, decode) || textOf(message.plainBody, decode) || undefined,
    html: htmlOf(message, decode, log) || undefined,
    defects: log.list,
  };
}

function bytesOf(input: unknown): Uint8Array {
  const bytes = asBytes(input instanceof Part ? input.content : input);
  if (bytes) return bytes;
  if (input instanceof Part) throw notInMemory("Pass its bytes to unpackTnef.");
  throw misuse(
    `unpackTnef takes bytes or a Part, not ${quote(input)}. Of a streamed part, await its bytes().`,
  );
}

/** As bytes, HTML is in the charset that the message had on the internet, or in the one it names. */
function htmlOf({ html, htmlCodePage }: Item, decode: Decode | undefined, log: DefectLog): string {
  if (html?.type !== BINARY) return textOf(html, decode);
  const start = html.data.rest.subarray(0, 1024);
  const named = /<meta[^<>]+charset=["']?([\w-]+)/i.exec(toByteString(start))?.[1];
  const stated = codePageDecoder(htmlCodePage, log) ?? (named && mailCharsets(named));
  return textOf(html, stated || ((bytes) => decodeUnlabelled(bytes, decode)));
}

function toFile(
  item: Item,
  decode: Decode | undefined,
  limits: ResolvedLimits,
  log: DefectLog,
): File {
  const content = contentOf(item, log);
  checkSize("fileBytes", content.length, limits, item.offset);

  const { longName, transportName, title, shortName, displayName } = item;
  const filename = [longName, transportName, title, shortName, displayName]
    .map((name) => textOf(name, decode).split("\0", 1)[0]!)
    .find((name) => name !== "");
  const isMessage = item.data?.type === OBJECT && isTnef(content);
  const type = isMessage ? "application/ms-tnef" : typeOf(item, filename);
  const id = /^<?([!-;=?-~]{1,900})>?$/.exec(textOf(item.contentId))?.[1];
  return createFile(content, type, filename, id);
}

function contentOf({ data, plainData, offset }: Item, log: DefectLog): Uint8Array<ArrayBuffer> {
  // An object starts with the id of its interface. Plain data beside it is only a stand-in.
  if (data?.type === OBJECT) return data.data.rest.subarray(GUID_BYTES);
  const value = plainData?.data.remaining ? plainData : (data ?? plainData);
  if (value) return value.data.rest;
  log.add("invalid-tnef", "An attachment has no content. It may have been only a link.", offset);
  return new Uint8Array();
}

function typeOf({ mediaType }: Item, filename = ""): string {
  const stated = /^[\w.+-]{1,127}\/[\w.+-]{1,127}(?=$|[; ])/.exec(textOf(mediaType))?.[0];
  // A Part is a leaf, so a signed message's multipart/signed can only be a file.
  if (stated && !/^multipart\/|^application\/octet-stream$/i.test(stated)) return stated;
  return typeByExtension(/\.[^.]*$/.exec(filename)?.[0] ?? "") ?? "application/octet-stream";
}

function toRtfFile({ data }: Value, limits: ResolvedLimits, log: DefectLog): File {
  const size = rtfSize(data.rest) ?? data.remaining;
  checkSize("fileBytes", size, limits, data.offset);
  checkSize("memoryBytes", size, limits, data.offset);
  const rtf = decompressRtf(data.rest);
  if (rtf) return createFile(rtf, "application/rtf", "body.rtf");
  log.add("invalid-tnef", "The RTF body is damaged, and stays compressed.", data.offset);
  return createFile(data.rest, "application/octet-stream", "body.rtf.compressed");
}

function checkSize(
  limit: "fileBytes" | "memoryBytes",
  size: number,
  limits: ResolvedLimits,
  offset: number,
): void {
  if (size <= limits[limit]) return;
  throw limitExceeded(limit, limits[limit], "A file in the TNEF file is larger", offset);
}

function createFile(
  content: Uint8Array<ArrayBuffer>,
  contentType: string,
  filename: string | undefined,
  id?: string,
): File {
  return new Part(content, {
    contentType,
    disposition: new ContentDisposition("attachment", filename === undefined ? {} : { filename }),
    // A message may not be encoded (RFC 2045 §6.4).
    encoding: /^message\//i.test(contentType) ? undefined : "base64",
    headers: id === undefined ? {} : { "Content-ID": `<${id}>` },
  });
}

import { CR, type DefectLog, LF, limitExceeded, MimeError, SPACE } from "../../core/internal.js";
import { Cursor } from "./cursor.js";
import { BINARY, readProperties, STRING, type Value } from "./properties.js";

const SIGNATURE = [0x78, 0x9f, 0x3e, 0x22];
const KEY_BYTES = 2;
const [MESSAGE_LEVEL, ATTACHMENT_LEVEL] = [1, 2];

/** The attributes that give a file its structure (MS-OXTNEF §2.1.3.2). */
const ATTACHMENT_START = 0x9002;
const MESSAGE_PROPERTIES = 0x9003;
const ATTACHMENT_PROPERTIES = 0x9005;

/** The other attributes that are read, with the type of their data. */
const ATTRIBUTES = {
  0x800c: ["plainBody", STRING],
  0x800f: ["plainData", BINARY],
  0x8010: ["title", STRING],
  0x9001: ["transportName", STRING],
  0x9007: ["codePage", BINARY],
} as const;

/** The MAPI properties that are read (MS-OXPROPS). */
const PROPERTIES = {
  0x1000: "body",
  0x1009: "compressedRtf",
  0x1013: "html",
  0x3001: "displayName",
  0x3701: "data",
  0x3704: "shortName",
  0x3707: "longName",
  0x370e: "mediaType",
  0x3712: "contentId",
  0x3fde: "htmlCodePage",
} as const;

type AttributeId = keyof typeof ATTRIBUTES;
type PropertyId = keyof typeof PROPERTIES;
type Name = (typeof ATTRIBUTES)[AttributeId][0] | (typeof PROPERTIES)[PropertyId];

/** What a file says about its message, or about one attachment. */
export type Item = Partial<Record<Name, Value>> & { readonly offset: number };

export function isTnef(bytes: Uint8Array): boolean {
  return SIGNATURE.every((byte, index) => bytes[index] === byte);
}

/** Sorts a file's attributes by what they describe. It decodes no value. */
export function readItems(
  bytes: Uint8Array,
  maxAttachments: number,
  log: DefectLog,
): { message: Item; attachments: Item[] } {
  if (!isTnef(bytes)) {
    const message = "The input is no TNEF file (winmail.dat): it lacks the signature 78 9F 3E 22.";
    throw new MimeError("invalid-tnef", message, { offset: 0 });
  }
  const file = new Cursor(bytes, SIGNATURE.length);
  file.skip(KEY_BYTES);
  const message: Item = { offset: 0 };
  const attachments: Item[] = [];
  while (!isAtEnd(file, log)) {
    const { offset } = file;
    const { level, id, data } = readAttribute(file, log);
    const known = id in ATTRIBUTES ? ATTRIBUTES[id as AttributeId] : undefined;
    let item = level === MESSAGE_LEVEL ? message : attachments.at(-1);
    // A second content must not take the place of the first.
    const isSecond = level === ATTACHMENT_LEVEL && known?.[0] === "plainData" && item?.plainData;
    if (!item || id === ATTACHMENT_START || isSecond) {
      if (id !== ATTACHMENT_START) {
        log.add("invalid-tnef", "An attachment lacks the attribute that starts it.", offset);
      }
      if (attachments.push((item = { offset })) > maxAttachments) {
        throw limitExceeded("parts", maxAttachments, "The TNEF file has more attachments", offset);
      }
    }
    if (known) item[known[0]] = { type: known[1], data };
    if (id !== MESSAGE_PROPERTIES && id !== ATTACHMENT_PROPERTIES) continue;
    for (const [property, value] of readProperties(data, log)) {
      if (property in PROPERTIES) item[PROPERTIES[property as PropertyId]] = value;
    }
  }
  return { message, attachments };
}

/** Some gateways add a line end to the file. */
function isAtEnd(file: Cursor, log: DefectLog): boolean {
  if (!file.rest.every((byte) => byte === 0 || byte === CR || byte === LF || byte === SPACE)) {
    return false;
  }
  if (file.remaining > 0) log.add("invalid-tnef", "Padding follows the TNEF file.", file.offset);
  return true;
}

function readAttribute(file: Cursor, log: DefectLog): { level: number; id: number; data: Cursor } {
  const { offset } = file;
  const level = file.uint(1);
  if (level !== MESSAGE_LEVEL && level !== ATTACHMENT_LEVEL) {
    const message = "The TNEF file is damaged: no attribute starts where the last one ends.";
    throw new MimeError("invalid-tnef", message, { offset });
  }
  // The upper half names the type, on which writers do not agree.
  const id = file.uint(4) & 0xffff;
  const data = file.range(file.uint(4));
  if (file.uint(2) !== checksum(data.rest)) {
    log.add("invalid-tnef", "An attribute has a wrong checksum. It may be damaged.", offset);
  }
  return { level, id, data };
}

function checksum(bytes: Uint8Array): number {
  let sum = 0;
  for (let at = 0; at < bytes.length; at++) sum = (sum + bytes[at]!) & 0xffff;
  return sum;
}

import {
  asBytes,
  type DefectOptions,
  encodeUtf8,
  limitExceeded,
  type Limits,
  type Report,
} from "../core/internal.js";
import { type Content, ParseContext } from "../engine/internal.js";
import type { Multipart, Part } from "../rfc2046/internal.js";
import { MAIL, type Message, spell, tokenize } from "../rfc5322/internal.js";
import { expectMessage } from "./expect-message.js";
import { parseHead } from "./parse-head.js";
import { type FieldGroup, readFieldGroups } from "./report-fields.js";

/** What became of a message for one recipient (RFC 3464 §2.3). */
export interface RecipientStatus {
  /** The address that delivery was last tried to, bare, like `"ada@example.com"`. */
  readonly address: string;
  /** `"failed"`, `"delayed"`, `"delivered"`, `"relayed"` or `"expanded"`; any other in lower case. */
  readonly action: string | undefined;
  /** Like `"5.1.1"`. It starts with 5 for a lasting failure, 4 for a passing one and 2 for success. */
  readonly status: string | undefined;
  /** What the server that refused it said, on one line, like `"550 No such user"`. */
  readonly diagnostic: string | undefined;
}

/** What a bounce, or another notice about a delivery, says. */
export interface DeliveryReport {
  /** In the order of the report. */
  readonly recipients: readonly RecipientStatus[];
  /** The Message-ID of the message that it is about, with its angle brackets, if it tells. */
  readonly originalMessageId: string | undefined;
}

/** Options of {@link deliveryReport}. The offset of a defect counts from the start of the report's part. */
export interface DeliveryReportOptions extends DefectOptions {
  /** Each recipient counts against `parts`. */
  readonly limits?: Limits | undefined;
}

/** The `global` types allow UTF-8 (RFC 6533 §6). */
const STATUS_TYPE = /^message\/(?:global-)?delivery-status$/;
const RETURNED_TYPE = /^(?:message\/(?:rfc822|global)(?:-headers)?|text\/rfc822-headers)$/;

/**
 * Reads a bounce, or any other delivery status notification (RFC 3464, 6522 and 6533). It gives
 * `undefined` for all other messages, also for a bounce that is only prose. A field that the report
 * lacks is `undefined`.
 *
 * @throws `limit-exceeded`, or with `strict` the defect `invalid-report`.
 * @example
 * ```ts
 * for (const { address, action } of deliveryReport(parse(bytes))?.recipients ?? []) {
 *   if (action === "failed") await unsubscribe(address);
 * }
 * ```
 */
export function deliveryReport(
  message: Message<Content>,
  options: DeliveryReportOptions = {},
): DeliveryReport | undefined {
  expectMessage(message, "deliveryReport");
  const { limits, log } = new ParseContext(MAIL, options, "whole");
  const report = findReport(message);
  if (!report) return undefined;

  const recipients: RecipientStatus[] = [];
  let namedId: string | undefined;
  for (const group of readFieldGroups(bytesOf(partOf(report, STATUS_TYPE)!), log)) {
    // Gmail names the message here, also when it returns none of it.
    namedId ??= /<[^<>\s]+>/.exec(group.fields.get("x-original-message-id") ?? "")?.[0];
    const recipient = readRecipient(group, log.at(group.offset));
    if (recipient && recipients.push(recipient) > limits.parts) {
      throw limitExceeded("parts", limits.parts, "The report has more recipients", group.offset);
    }
  }
  if (recipients.length === 0) log.add("invalid-report", "The report names no recipient.", 0);
  const returned = partOf(report, RETURNED_TYPE);
  const returnedId = returned && parseHead(bytesOf(returned)).messageId;
  return { recipients, originalMessageId: returnedId ?? namedId };
}

/**
 * A gateway may have wrapped the report, to sign it or to add a footer. OpenSMTPD calls it
 * multipart/mixed, but so does a person's forward of a bounce, which is no bounce itself.
 */
function findReport({ root, headers, from }: Message<Content>): Multipart | undefined {
  const isFromServer =
    headers.get("return-path") === "<>" || /^mailer-daemon(?:@|$)/i.test(from[0]?.address ?? "");
  for (const entity of root.walk()) {
    if (entity.kind !== "multipart" || (entity.subtype !== "report" && !isFromServer)) continue;
    if (partOf(entity, STATUS_TYPE)) return entity;
  }
  return undefined;
}

function partOf({ parts }: Multipart, type: RegExp): Part | undefined {
  return parts.find((part): part is Part => type.test(part.contentType.mediaType));
}

function bytesOf(part: Part): Uint8Array {
  return asBytes(part.content) ?? encodeUtf8(part.text());
}

function readRecipient({ fields }: FieldGroup, report: Report): RecipientStatus | undefined {
  const [final, original] = ["final-recipient", "original-recipient"].map((name) =>
    bareAddress(fields.get(name) ?? ""),
  );
  // The final recipient may be a local name, a file or a program.
  const address = [final, original].find((text) => text!.includes("@")) ?? (final || original);
  const action = /^[a-z][\w-]*/.exec(withoutComments(fields.get("action")).toLowerCase())?.[0];
  const status = /^\d\.\d{1,3}\.\d{1,3}(?!\d)/.exec(withoutComments(fields.get("status")))?.[0];
  if (!address && !action && !status) return undefined;

  const required = { "Final-Recipient": final, Action: action, Status: status };
  for (const [name, value] of Object.entries(required)) {
    if (!value) report("invalid-report", `A recipient has no ${name} field that can be read.`);
  }
  if (!address) return undefined;
  const diagnostic = withoutType(fields.get("diagnostic-code") ?? "").replace(/[ \t]+/g, " ");
  return { address, action, status, diagnostic: diagnostic || undefined };
}

/** Addresses and diagnostics start with their type, like "rfc822;" or "smtp;" (RFC 3464 §2.1.2). */
function withoutType(value: string): string {
  return value.replace(/^[a-z][\w./-]*[ \t]*(?:\([^()]*\)[ \t]*)?;[ \t]*/i, "");
}

function withoutComments(value = ""): string {
  return value.replace(/\([^()]*\)/g, " ").trim();
}

function bareAddress(value: string): string {
  const text = withoutType(value);
  const tokens = tokenize(text);
  const open = tokens.findIndex(({ kind }) => kind === "<");
  const close = tokens.findIndex(({ kind }, index) => kind === ">" && index > open);
  const bare = spell(tokens.slice(open + 1, close < 0 ? undefined : close));
  // A source route, like "@relay.example:", is obsolete (RFC 5322 §4.4).
  const address = bare.replace(/^@[^:]*:/, "");
  return /^utf-8\b/i.test(value) ? address.replace(ESCAPE, unescape) : address;
}

/** How an address of the type utf-8 spells a character in ASCII (RFC 6533 §3). */
const ESCAPE = /\\x\{([\da-f]{2,6})\}/gi;

function unescape(escape: string, digits: string): string {
  const code = parseInt(digits, 16);
  const isText = code >= 0x20 && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
  return isText ? String.fromCodePoint(code) : escape;
}

import { MimeError } from "../../core/error.js";
import { splitFields } from "../../rfc2045/header-field.js";
import { HeaderList } from "../../rfc2045/header-list.js";
import type { OnFinding } from "../finding.js";
import { decodeChunked, looksChunked } from "./chunked.js";
import { decompress } from "./compression.js";
import type { Lookahead } from "./lookahead.js";

/** The most that an HTTP message's head may have, and how far ahead a file is looked at. */
export const HEAD_BYTES = 65_536;

/** A request line or a status line (RFC 9112 §3, §4), also as tools print those of HTTP/2 and 3. */
export const START_LINE =
  /^[ \t]*(?:[a-z-]+ +\S+ +HTTP\/\d(?:\.\d)?[ \t]*|HTTP\/\d(?:\.\d)? +\d{3}\b.*)\r?\n/i;

interface HttpMessage {
  readonly startLine: string | undefined;
  readonly contentType: string;
  readonly disposition: string | undefined;
  /** With its transfer and content codings undone. */
  readonly body: AsyncIterable<Uint8Array>;
}

/** Reads a capture, which tools and editors may have changed since it was on the wire. */
export async function readHttpMessage(
  input: Lookahead,
  givenType: string | undefined,
  onFinding: OnFinding,
): Promise<HttpMessage> {
  const { startLine, headers } = await readFinalHead(input);
  const start = await input.peek(HEAD_BYTES);
  const types = givenType === undefined ? new Set(headers.getAll("content-type")) : [givenType];
  const [contentType = "application/octet-stream", otherType] = types;
  if (otherType !== undefined) {
    const message = "The message has two different Content-Types. Pick one with --content-type.";
    throw new MimeError("duplicate-header", message);
  }
  if (givenType === undefined && !headers.has("content-type") && /^(?:--|content-)/im.test(start)) {
    throw new MimeError(
      "invalid-content-type",
      "The HTTP headers end without a Content-Type. Remove any blank line among them, or give " +
        "the type with --content-type.",
    );
  }

  const transfer = codings(headers, "transfer-encoding");
  const claimsChunks = transfer.at(-1) === "chunked";
  if (claimsChunks) transfer.pop();
  const isChunked = claimsChunks && looksChunked(start);
  if (claimsChunks && !isChunked) onFinding(alreadyDecoded("chunked"));

  const isMultipart = /^multipart\//i.test(contentType);
  const compressions = [...codings(headers, "content-encoding"), ...transfer];
  // A close delimiter, or the end of compressed data, proves that nothing is missing.
  const provesItsEnd = isMultipart || compressions.length > 0;
  const length = claimsChunks ? undefined : headers.get("content-length");
  let body: AsyncIterable<Uint8Array> = isChunked
    ? chunkedBody(input, onFinding)
    : sizedBody(input, length, provesItsEnd, onFinding);
  for (const coding of compressions.reverse()) {
    body = decompress(body, coding, isMultipart, () => onFinding(alreadyDecoded(coding)));
  }
  return { startLine, contentType, disposition: headers.get("content-disposition"), body };
}

interface Head {
  readonly startLine: string | undefined;
  readonly headers: HeaderList;
}

/** Passes over a "100 Continue", and the redirects and proxy answers that `curl -i` prints first. */
async function readFinalHead(input: Lookahead): Promise<Head> {
  let head = await readHead(input);
  for (;;) {
    const next = await input.peek(1024);
    const status = START_LINE.test(next) ? /^HTTP\S+ +(\d)/i.exec(next)?.[1] : undefined;
    const isResponse = /^HTTP\//i.test(head.startLine ?? "");
    const isWrapper = /^\w+\/http\b/i.test(head.headers.get("content-type") ?? "");
    if (status === undefined || isWrapper || (!isResponse && status !== "1")) return head;
    const following = await readHead(input);
    if (isResponse) head = following;
  }
}

async function readHead(input: Lookahead): Promise<Head> {
  const text = await input.peek(HEAD_BYTES);
  const blank = /\n[ \t]*\r?\n/.exec(text);
  if (!blank) {
    throw text.length < HEAD_BYTES
      ? new MimeError("truncated", "The input ends before the blank line after the HTTP headers.")
      : new MimeError("invalid-header", "No blank line ends the HTTP headers within 64 KiB.");
  }
  input.skip(blank.index + blank[0].length);
  const line = START_LINE.exec(text)?.[0];
  const block = text.slice(line?.length, blank.index + 1);
  if (/^--/m.test(block)) {
    const message = "A delimiter follows the HTTP headers directly. Put a blank line before it.";
    throw new MimeError("invalid-header", message);
  }
  return { startLine: line?.trim(), headers: HeaderList.from(splitFields(block)) };
}

function codings(headers: HeaderList, name: string): string[] {
  const listed = headers.getAll(name).join().toLowerCase().split(",");
  return listed.map((coding) => coding.trim()).filter((coding) => !/^(?:identity)?$/.test(coding));
}

function alreadyDecoded(coding: string) {
  const message = `The headers name the coding ${coding}, but the body is saved decoded.`;
  const spec = coding === "chunked" ? "RFC 9112 §7.1" : "RFC 9110 §8.4";
  return { code: "already-decoded", message, spec };
}

async function* chunkedBody(input: Lookahead, onFinding: OnFinding): AsyncGenerator<Uint8Array> {
  yield* decodeChunked(input);
  if ((await input.peek(HEAD_BYTES)).trim() !== "") onFinding(TRAILING_DATA);
}

const TRAILING_DATA = {
  code: "trailing-data",
  message: "More follows the HTTP message, and is not read. Give each message a file of its own.",
  spec: "RFC 9112 §6.3",
};

/** Editing a capture leaves its Content-Length behind, so that never cuts a body short. */
async function* sizedBody(
  input: Lookahead,
  declared: string | undefined,
  provesItsEnd: boolean,
  onFinding: OnFinding,
): AsyncGenerator<Uint8Array> {
  if (declared === undefined) return yield* input;
  const length = /^\d+$/.test(declared) ? Number(declared) : NaN;
  let size = yield* input.take(length || 0);
  if (size === length) {
    const rest = await input.peek(HEAD_BYTES);
    if (START_LINE.test(rest.trimStart())) return onFinding(TRAILING_DATA);
    if (/^[\r\n]{0,64}$/.test(rest)) return;
  }
  size += yield* input.take(Infinity);
  const message = `Content-Length is ${declared.slice(0, 20)}, but the body has ${size} bytes.`;
  if (size < length && !provesItsEnd) {
    throw new MimeError("truncated", `${message} It was cut off, or its line ends were changed.`);
  }
  onFinding({ code: "wrong-content-length", message, spec: "RFC 9112 §6.2" });
}

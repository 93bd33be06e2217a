import type { Decode } from "../../core/charset.js";
import { quote } from "../../core/error.js";
import { limitExceeded } from "../../core/limits.js";
import { decodeUtf8, toByteString } from "../../core/text.js";
import { Utf8Check } from "../../core/utf8-check.js";
import { delimiterBytes } from "../../engine/boundary.js";
import { type Enclosure, type Extent, ParseContext } from "../../engine/reading/context.js";
import { Leaf } from "../../engine/reading/leaf.js";
import type { Reader, Step } from "../../engine/reading/reader.js";
import { Scanner } from "../../engine/reading/scanner.js";
import { StreamedPart } from "../../engine/reading/streamed-part.js";
import type { Source, SourceFacts } from "../../engine/sources/source.js";
import type { Decoding } from "../../rfc2045/transfer-encoding.js";
import type { EntryHead } from "../entry-head.js";
import { checkEscape } from "../escape.js";
import { type PartHead, readAnyHead } from "./any-head.js";
import { readFormType } from "./form-type.js";
import { checkFormOptions, expectAnswer, type FormParseOptions } from "./options.js";
import { FORM } from "./rules.js";
import { takeUsualHead } from "./usual-head.js";

const MAX_CHARSET_LABEL = 64;

/** Reads the entries of a form, for `parse`, `read` and `parseStream` alike. */
export class FormReader implements Reader<EntryHead> {
  readonly context: ParseContext;
  readonly leaf: Leaf;
  readonly contentType: string;
  head!: EntryHead;
  isFile = false;
  /** Whether it is a browser's file input with no file chosen: no filename, and no content. */
  isBlank = false;

  readonly #scanner: Scanner;
  /** Whether names are spelled as browsers spell them. */
  readonly #isUsual: boolean;
  /** From the last `_charset_` field, else from the caller. */
  #charset: Decode | undefined;
  /** The entry whose files are being read. */
  #group: PartHead | undefined;
  /** The content so far, while the current entry is a `_charset_` field. */
  #label: string | undefined;
  #textCheck: Utf8Check | undefined;
  /** An entry with an empty filename is told of only once the step after `part` is known. */
  #ahead: Step | undefined;
  #files = 0;
  #fields = 0;

  constructor(options: FormParseOptions, extent: Extent, facts?: SourceFacts, source?: Source) {
    const context = new ParseContext(FORM, options, extent, StreamedPart.enclosureOf(source));
    checkFormOptions(options);
    const { text, boundary } = readFormType(options, facts, context);
    this.context = context;
    this.#scanner = new Scanner(context, "undecided");
    this.leaf = new Leaf(this.#scanner, context);
    this.contentType = text;
    this.#isUsual = checkEscape(options.escape) !== "backslash" && !options.encodedWords;
    this.#charset = context.charset;
    this.#scanner.enter(boundary, delimiterBytes(boundary));
  }

  push(chunk: Uint8Array | null): void {
    this.#scanner.push(chunk);
  }

  next(): Step {
    if (this.#ahead !== undefined) return this.#lookAhead(this.#ahead);
    const token = this.leaf.next();
    if (token === "delimiter") return this.#afterDelimiter();
    if (token === "head") return this.#readHead();
    if (token === "flat") {
      const { head, decoding } = this.#group!;
      this.#group = undefined;
      return this.#begin(head, decoding);
    }
    if (this.#label !== undefined) this.#followCharset(token, this.#label);
    if (this.#textCheck) this.#followText(token, this.#textCheck);
    return token;
  }

  enclose(): Enclosure {
    const { context } = this;
    return { context, depth: context.outerDepth + (this.#scanner.level?.depth ?? 1) };
  }

  #afterDelimiter(): Step {
    const scanner = this.#scanner;
    this.context.part = undefined;
    if (scanner.level?.outer) return "delimiter";
    this.#group = undefined;
    const isUsual = this.#isUsual && scanner.lineEnds === "crlf" && !scanner.delimiter!.closing;
    const head = isUsual && takeUsualHead(scanner, this.#charset ?? decodeUtf8);
    return head ? this.#begin(head, undefined) : "delimiter";
  }

  #readHead(): Step {
    const part = readAnyHead(this.#scanner, this.context, this.#charset, this.#group?.head.name);
    if (part.boundary === undefined) return this.#begin(part.head, part.decoding);
    this.#group = part;
    this.#scanner.enter(part.boundary, delimiterBytes(part.boundary));
    return "open";
  }

  #begin(head: EntryHead, decoding: Decoding | undefined): Step {
    const { context } = this;
    const { name, filename } = (context.part = this.head = head);
    const { isFile }: FormParseOptions = context.options;
    this.isFile = isFile
      ? expectAnswer(
          isFile({ name, filename, contentType: head.contentType, headers: head.headers }),
          "isFile",
        )
      : filename !== undefined;
    this.isBlank = false;
    this.leaf.begin(decoding, this.isFile ? "fileBytes" : "fieldBytes");
    if (this.isFile) return filename === "" ? this.#lookAhead("more") : this.#count();
    if (name === "_charset_") this.#label = "";
    if (context.isObserved && head.decodeText === decodeUtf8) this.#textCheck = new Utf8Check();
    return this.#count();
  }

  #lookAhead(ahead: Step): Step {
    // Within a leaf, the only tokens are steps.
    this.#ahead = ahead === "more" ? (this.leaf.next() as Step) : undefined;
    if (this.#ahead === undefined || this.#ahead === "more") return ahead;
    this.isBlank = this.#ahead === "part-end";
    return this.isBlank ? "part" : this.#count();
  }

  #count(): "part" {
    const { limits } = this.context;
    if (this.isFile ? ++this.#files <= limits.files : ++this.#fields <= limits.fields)
      return "part";
    const kind = this.isFile ? "files" : "fields";
    throw limitExceeded(kind, limits[kind], `There are more ${kind}`, this.leaf.offset);
  }

  /** A `_charset_` field names the charset of the text after it (RFC 7578 §4.6), read or not. */
  #followCharset(step: Step, label: string): void {
    const { bytes, start, stop, offset } = this.leaf;
    if (step === "data") {
      const end = Math.min(stop, start + MAX_CHARSET_LABEL - label.length);
      this.#label = label + toByteString(bytes, start, end);
    } else if (step === "part-end") {
      this.#label = undefined;
      const decode = FORM.charsets(label);
      if (decode) this.#charset = decode;
      else if (label !== "")
        this.context.log.add(
          "unknown-charset",
          `The _charset_ ${quote(label)} is unknown.`,
          offset,
        );
    }
  }

  #followText(step: Step, check: Utf8Check): void {
    const { bytes, start, stop, offset } = this.leaf;
    if (step === "data") check.push(bytes, start, stop);
    if (step !== "part-end") return;
    this.#textCheck = undefined;
    if (check.valid) return;
    const message =
      `The field ${quote(this.head.name)} is not UTF-8, so its value has U+FFFD in places. Send text ` +
      "as UTF-8 or name its charset, and send other bytes as a file.";
    this.context.log.add("invalid-text", message, offset);
  }
}

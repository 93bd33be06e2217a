import type { Decode } from "../../core/charset.js";
import { ignore } from "../../core/defects.js";
import { MimeError, quote } from "../../core/error.js";
import type { SourceFacts } from "../../engine/sources/source.js";
import { decodeUtf8, toByteString } from "../../core/text.js";
import { Utf8Check } from "../../core/utf8-check.js";
import { TEXT_PLAIN } from "../../rfc2045/content-type.js";
import { readPartType } from "../../rfc2045/parse.js";
import {
  type Decoding,
  encodingName,
  findDecoding,
  isIdentity,
} from "../../rfc2045/transfer-encoding.js";
import { decodeName } from "../../rfc2047/parse.js";
import { delimiterBytes, usableBoundary } from "../../engine/boundary.js";
import { type Enclosure, ParseContext } from "../../engine/reading/context.js";
import {
  hasBareLineFeed,
  headerBlock,
  readHeaders,
  singleHeader,
  textDecoder,
} from "../../rfc2046/reading/entity-head.js";
import { PartReader, type Step } from "../../rfc2046/reading/part-reader.js";
import { refuseRepeatedBoundary } from "../../rfc2046/reading/root-type.js";
import { Scanner } from "../../engine/reading/scanner.js";
import { readFormDisposition } from "./disposition.js";
import { EntryHead } from "../entry-head.js";
import { checkEscape } from "../escape.js";
import { readFormType } from "./form-type.js";
import type { FormParseOptions } from "../parse.js";
import { UsualHead } from "./usual-head.js";

const MAX_CHARSET_LABEL = 64;

/** Reads the entries of a form, for `parse`, `read` and `parseStream` alike. */
export class FormReader extends PartReader<EntryHead> {
  readonly contentType: string;
  /** Whether the current entry's content differs from its bytes in the input. */
  isEncoded = false;
  /** Whether fields are checked to be UTF-8, which is wasted unless someone sees the defects. */
  checksText: boolean;

  readonly #options: FormParseOptions;
  readonly #usual: UsualHead;
  /** From the last `_charset_` field, else from the caller. */
  #charset: Decode | undefined;
  /** The entry whose content is a multipart/mixed of files (RFC 7578 §4.3). */
  #group: { readonly head: EntryHead; readonly decoding: Decoding | undefined } | undefined;
  /** The content so far, while the current entry is a `_charset_` field. */
  #label: string | undefined;
  #textCheck: Utf8Check | undefined;

  constructor(options: FormParseOptions, facts?: SourceFacts, enclosure?: Enclosure) {
    const context = new ParseContext(options, enclosure);
    super(new Scanner(context, "form"), context);
    const { text, boundary } = readFormType(options, facts, context);
    this.contentType = text;
    this.checksText = context.log.watched;
    this.#options = options;
    this.#charset = context.charset;
    this.#usual = new UsualHead(context.charset ?? decodeUtf8);
    if (checkEscape(options.escape) !== "backslash" && !options.encodedWords)
      this.scanner.shortcut = this.#usual;
    this.scanner.enter(boundary, delimiterBytes(boundary), true);
  }

  override next(): Step {
    const step = super.next();
    if (this.#label !== undefined) this.#followCharset(step, this.#label);
    if (this.#textCheck) this.#followText(step, this.#textCheck);
    return step;
  }

  protected structure(token: "head" | "flat" | "delimiter"): "open" | "part" | undefined {
    if (token === "delimiter") {
      if (this.scanner.depth < 2) this.#group = undefined;
      return undefined;
    }
    if (token === "flat") {
      const { head, decoding } = this.#group!;
      this.#group = undefined;
      return this.#beginEntry(head, decoding);
    }
    const usual = this.#usual.take();
    return usual && !this.#group ? this.#beginEntry(usual, undefined) : this.#readHead();
  }

  #beginEntry(head: EntryHead, decoding: Decoding | undefined): "part" {
    this.isEncoded = decoding !== undefined;
    if (head.filename !== undefined) return this.begin(head, decoding, "fileBytes");
    if (head.name === "_charset_") this.#label = "";
    if (this.checksText && head.decodeText === decodeUtf8) this.#textCheck = new Utf8Check();
    return this.begin(head, decoding, "fieldBytes");
  }

  #readHead(): "open" | "part" {
    const { scanner, context } = this;
    const { offset } = scanner;
    const { charsets, decodings } = context.dialect;
    const report = context.log.at(offset);
    const block = headerBlock(scanner);
    this.headBudget?.spend(block, offset);
    if (/\r(?!\n)/.test(block) || (scanner.lineEnds === "crlf" && hasBareLineFeed(scanner))) {
      const message =
        "A part's headers hold a lone CR or LF. End each line with CRLF; in a name, write %0D or %0A.";
      throw new MimeError("invalid-header", message, { offset });
    }
    if (scanner.lineEnds === "lf" && block.includes("\r\n")) {
      const message =
        "The form mixes line ends. Its first delimiter ends in LF, so a CR before a delimiter is " +
        "read as content. End all of its lines with CRLF.";
      report("bare-line-feed", message);
    }
    // Names are in the form's charset, if it has one (RFC 7578 §5.1.2).
    const isLegacy = this.#charset !== undefined && this.#charset !== decodeUtf8;
    const headers = readHeaders(block, this.#charset, isLegacy ? ignore : report);

    const [text, repeated] = headers.getAll("content-disposition");
    if (repeated !== undefined) {
      const message =
        "A part repeats its Content-Disposition, and parsers differ on which counts. Send one.";
      throw new MimeError("duplicate-header", message, { offset });
    }
    const { escape, encodedWords } = this.#options;
    const parameters = { report, charsets, decodeName: encodedWords ? decodeName : undefined };
    const disposition =
      text === undefined ? undefined : readFormDisposition(text, escape, parameters, offset);
    const name = this.#group?.head.name ?? disposition?.parameters.get("name");
    if (!name) {
      const cause =
        headers.fields.length === 0
          ? "no headers, and so no name. Right after its delimiter, with no blank line, write"
          : `${name === "" ? "an empty" : "no"} name. Give it one, as in`;
      const message = `A part has ${cause} Content-Disposition: form-data; name="title".`;
      throw new MimeError("empty-field-name", message, { offset });
    }
    if (!this.#group && disposition?.type !== "form-data") {
      report(
        "wrong-disposition-type",
        `A part's disposition is ${quote(disposition?.type)}, not "form-data".`,
      );
    }

    const typeText = singleHeader(headers, "Content-Type", report);
    const type = typeText === undefined ? undefined : readPartType(typeText, { report, charsets });
    const filename = disposition?.filename ?? (this.#group && (type?.parameters.get("name") ?? ""));
    const decode = textDecoder(
      type ?? TEXT_PLAIN,
      { charsets, fallback: this.#usual.fallback },
      report,
    );
    const encoding = encodingName(singleHeader(headers, "Content-Transfer-Encoding", report));
    const decoding = findDecoding(encoding, decodings, report);
    const isUndecoded = !decoding && !isIdentity(encoding);
    const head = EntryHead.received(name, filename, type, decode, {
      headers,
      disposition,
      isUndecoded,
    });

    // With a filename, it is an uploaded file that happens to be a multipart.
    if (filename === undefined && type?.mediaType === "multipart/mixed") {
      refuseRepeatedBoundary(typeText!, offset);
      const boundary = usableBoundary(type.parameters.get("boundary") ?? "", report);
      if (boundary !== undefined) {
        this.#group = { head, decoding };
        scanner.enter(boundary, delimiterBytes(boundary));
        return "open";
      }
      report(
        "missing-boundary",
        "A multipart/mixed entry has no usable boundary. It is read as a field.",
      );
    }
    return this.#beginEntry(head, decoding);
  }

  /** A `_charset_` field names the charset of the text after it (RFC 7578 §4.6), read or not. */
  #followCharset(step: Step, label: string): void {
    if (step === "data") {
      const stop = Math.min(this.stop, this.start + MAX_CHARSET_LABEL - label.length);
      this.#label = label + toByteString(this.bytes, this.start, stop);
    } else if (step === "part-end") {
      this.#label = undefined;
      const decode = this.context.dialect.charsets(label);
      if (decode) this.#usual.fallback = this.#charset = decode;
      else if (label !== "")
        this.context.log.add(
          "unknown-charset",
          `The _charset_ ${quote(label)} is unknown.`,
          this.contentOffset,
        );
    }
  }

  #followText(step: Step, check: Utf8Check): void {
    if (step === "data") check.push(this.bytes, this.start, this.stop);
    if (step !== "part-end") return;
    this.#textCheck = undefined;
    if (check.valid) return;
    const message =
      `The field ${quote(this.head.name)} is not UTF-8, so its value has U+FFFD in places. Its content ` +
      "has the bytes; if they are text, name their charset with the charset option.";
    this.context.log.add("invalid-text", message, this.contentOffset);
  }
}

import { runCodec } from "../core/codec.js";
import {
  adoptContent,
  type Content,
  contentBytes,
  contentText,
  declaredType,
} from "../engine/sources/content.js";
import { expectObject, misuse, quote } from "../core/error.js";
import { withEncodings } from "../core/received-bytes.js";
import { isAscii } from "../core/text.js";
import { type ContentDisposition, dispositionValue } from "../rfc2045/content-disposition.js";
import type { ContentType } from "../rfc2045/content-type.js";
import { type HeaderInit, HeaderList } from "../rfc2045/header-list.js";
import { toContentType } from "../rfc2045/parse.js";
import {
  type Decoding,
  isIdentity,
  standardDecodings,
  type TransferEncoding,
} from "../rfc2045/transfer-encoding.js";
import { checkCharset } from "./charset-check.js";
import { EntityBase, EntityState, mergeHeaders } from "./entity.js";

/** Options of {@link Part}. Each of the first three overrules its namesake in `headers`. */
export interface PartOptions {
  /** Default: a `Blob`'s own type, else `text/plain`, with `charset=utf-8` for a non-ASCII string. */
  readonly contentType?: string | ContentType | undefined;
  /** The Content-Disposition header. Default: none. */
  readonly disposition?: string | ContentDisposition | undefined;
  /** The transfer encoding, which is applied when the part is rendered. Default: none. */
  readonly encoding?: TransferEncoding | undefined;
  /** Further headers. */
  readonly headers?: HeaderInit | undefined;
}

/**
 * A leaf: headers and content. A `message/rfc822` part is a leaf too.
 *
 * @example
 * ```ts
 * new Part(pdf, { contentType: "application/pdf", encoding: "base64" });
 * ```
 */
export class Part<C extends Content = Content> extends EntityBase<C> {
  readonly kind = "part";
  #content: C;
  /** What is still to be done to `#content`. */
  #decoding: Decoding | undefined;

  /**
   * @throws `invalid-header` or `invalid-content-type` for a malformed header, and `invalid-argument`
   * for content that its charset or encoding cannot describe.
   */
  constructor(content: C, options: PartOptions = {}) {
    super(options instanceof EntityState ? options : describe(content, options));
    this.#content = content;
    Object.freeze(this);
  }

  /** @internal */
  static parsed(state: EntityState, decoding: Decoding | undefined): Part<Uint8Array<ArrayBuffer>> {
    const part = new Part(state.origin!.body, state as PartOptions);
    part.#decoding = decoding;
    return part;
  }

  /** What was given; or after parsing, the bytes, transfer-decoded on first use. */
  get content(): C {
    if (this.#decoding) {
      this.#content = runCodec(this.#decoding.create(), this.#content as Uint8Array) as C;
      this.#decoding = undefined;
    }
    return this.state.origin ? withEncodings(this.#content) : this.#content;
  }

  /**
   * The content, read by its charset.
   *
   * @throws `content-not-in-memory` for a `Blob` or a stream.
   */
  text(): string {
    return contentText(this.content, this.state.head.decodeText);
  }

  withHeaders(headers: HeaderInit): this {
    const state = EntityState.of(new HeaderList(headers), this.state);
    if (state.origin && state.head.encoding === this.state.head.encoding) {
      const copy = new Part(this.#content, state as PartOptions);
      copy.#decoding = this.#decoding;
      return copy as this;
    }
    const rewritten = new EntityState(state.head, state.rules, undefined);
    return new Part(this.content, checkContent(this.content, rewritten) as PartOptions) as this;
  }
}

function describe(content: Content, options: PartOptions): EntityState {
  adoptContent(content);
  expectObject(options, "The options");
  if ("type" in options || "filename" in options) {
    throw misuse(
      "A Part takes its type as { contentType }, and its filename within { disposition }.",
    );
  }
  const { disposition, encoding } = options;
  const headers = new HeaderList(options.headers);
  const type =
    options.contentType ?? (headers.has("content-type") ? undefined : impliedType(content));
  const own = {
    "Content-Type": type === undefined ? undefined : toContentType(type).toString(),
    "Content-Disposition": disposition === undefined ? undefined : dispositionValue(disposition),
    "Content-Transfer-Encoding": encoding,
  };
  return checkContent(content, EntityState.of(mergeHeaders(own, headers)));
}

function impliedType(content: Content): string | undefined {
  // Without a type, the content would claim to be US-ASCII (RFC 2045 §5.2).
  const isUnicode = typeof content === "string" && !isAscii(content);
  return isUnicode ? "text/plain; charset=utf-8" : declaredType(content);
}

function checkContent(content: Content, state: EntityState): EntityState {
  const { encoding, contentType, decodeText } = state.head;
  if (!isIdentity(encoding) && !standardDecodings(encoding!)) {
    const known = "7bit, 8bit, binary, base64 or quoted-printable";
    throw misuse(`The transfer encoding ${quote(encoding)} is not ${known}.`, "invalid-header");
  }
  if (!isIdentity(encoding) && /^multipart\/|^message\/(?!global)/.test(contentType.mediaType)) {
    throw misuse(
      `${contentType.mediaType} cannot be sent in ${encoding!} (RFC 2045 §6.4). Encode the parts ` +
        "inside it, or send it as application/octet-stream.",
      "invalid-header",
    );
  }
  if (encoding === "7bit" && contentBytes(content)?.some((byte) => byte === 0 || byte > 0x7f)) {
    throw misuse("The content is not 7-bit text. Use quoted-printable or base64.");
  }
  if (typeof content === "string") checkCharset(content, contentType, decodeText);
  return state;
}

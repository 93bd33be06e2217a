import { decodeUnlabelled } from "../core/charset.js";
import type { Content } from "../engine/sources/content.js";
import { type Defect, type DefectLog, NO_DEFECTS } from "../core/defects.js";
import { expectObject, expectString, misuse, quote } from "../core/error.js";
import { ContentType } from "../rfc2045/content-type.js";
import { type HeaderInit, HeaderList } from "../rfc2045/header-list.js";
import type { ParameterInit } from "../rfc2045/parameters.js";
import { toContentType } from "../rfc2045/parse.js";
import { isIdentity } from "../rfc2045/transfer-encoding.js";
import { checkBoundary, generateBoundary } from "../engine/boundary.js";
import { type Entity, EntityBase, EntityState, expectEntity, mergeHeaders } from "./entity.js";
import type { Frame } from "./origin.js";

/** Options of {@link Multipart}. */
export interface MultipartOptions {
  /** Default: a random one. Content that has the given one at a line's start fails to render. */
  readonly boundary?: string | undefined;
  /** Further parameters of its Content-Type, like `type` for `related`. */
  readonly parameters?: ParameterInit | undefined;
  /** Further headers. */
  readonly headers?: HeaderInit | undefined;
  /** Text before the first part, which readers ignore. */
  readonly preamble?: string | undefined;
  /** Text after the last part, which readers ignore. */
  readonly epilogue?: string | undefined;
}

/** Far beyond what readers accept, and well within the stack that the writer needs. */
const MAX_DEPTH = 1000;

/** Everything about a multipart but its parts. */
export class Layout {
  constructor(
    readonly state: EntityState,
    readonly boundary: string,
    /** For a parsed multipart, its frame; else its preamble and epilogue. */
    readonly text: Frame | { readonly preamble: string; readonly epilogue: string },
    /** Whether its parts are those for which the boundary was drawn, or between which it was found. */
    readonly isPristine: boolean,
    readonly log?: DefectLog,
  ) {}
}

/**
 * Parts and further multiparts, of any subtype.
 *
 * @example
 * ```ts
 * new Multipart("alternative", [new Part("Hi"), new Part("<p>Hi", { contentType: "text/html" })]);
 * ```
 */
export class Multipart<C extends Content = Content> extends EntityBase<C> {
  readonly kind = "multipart";
  /** In lower case, like `"mixed"`. */
  readonly subtype: string;
  /** Without the two dashes that each delimiter puts before it. */
  readonly boundary: string;
  /** In order. */
  readonly parts: readonly Entity<C>[];
  readonly #layout: Layout;
  /** How many multiparts, from this one inward, the writer has to take apart. */
  readonly #depth: number = 0;

  /**
   * @throws `invalid-boundary`, `invalid-content-type`, `invalid-header`, or `empty-multipart` if
   * there is no part and the subtype is not `form-data`.
   */
  constructor(subtype: string, parts: Iterable<Entity<NoInfer<C>>>, options?: MultipartOptions);
  /** @internal */
  constructor(subtype: string, parts: Iterable<Entity<C>>, layout: Layout);
  constructor(
    subtype: string,
    parts: Iterable<Entity<C>>,
    options: MultipartOptions | Layout = {},
  ) {
    const layout = options instanceof Layout ? options : lay(subtype, options);
    super(layout.state);
    this.subtype = this.contentType.subtype;
    this.boundary = layout.boundary;
    if (!(Symbol.iterator in Object(parts)))
      throw misuse(`The parts must be a list, not ${quote(parts)}.`);
    this.parts = Object.freeze([...parts].map(expectEntity));
    this.#layout = layout;
    const wasParsedSo = layout.isPristine && layout.state.origin;
    if (this.parts.length === 0 && this.subtype !== "form-data" && !wasParsedSo) {
      throw misuse("A multipart needs at least one part (RFC 2046 §5.1.1).", "empty-multipart");
    }
    if (!wasParsedSo) {
      const depthOf = (part: Entity): number => (part.kind === "multipart" ? part.#depth : 0);
      this.#depth = 1 + this.parts.reduce((most, part) => Math.max(most, depthOf(part)), 0);
    }
    if (this.#depth > MAX_DEPTH) throw misuse(`Multiparts can be nested only ${MAX_DEPTH} deep.`);
    Object.freeze(this);
  }

  /** @internal */
  static parsed(
    state: EntityState,
    parts: readonly Entity<Uint8Array<ArrayBuffer>>[],
    frame: Frame,
    log: DefectLog | undefined,
  ): Multipart<Uint8Array<ArrayBuffer>> {
    return new Multipart("", parts, new Layout(state, frame.boundary, frame, true, log));
  }

  /** @internal */
  get layout(): Layout {
    return this.#layout;
  }

  /** The text before the first part; empty if there is none. */
  get preamble(): string {
    return toText(this.#layout.text.preamble);
  }

  /** The text after the close delimiter's line; empty if there is none. */
  get epilogue(): string {
    return toText(this.#layout.text.epilogue);
  }

  /** On the root of a parsed tree, the defects of the whole input; otherwise empty. */
  get defects(): readonly Defect[] {
    return this.#layout.log?.list ?? NO_DEFECTS;
  }

  /** A copy with other parts. In a parsed tree, whatever stays keeps its bytes. */
  withParts(parts: Iterable<Entity<C>>): Multipart<C>;
  /** The same with parts of any content. */
  withParts(parts: Iterable<Entity>): Multipart;
  withParts(parts: Iterable<Entity>): Multipart {
    const { state, boundary, text, log } = this.#layout;
    return new Multipart("", parts, new Layout(state, boundary, text, false, log));
  }

  /** A copy with other headers. Its boundary stays, and so does its type unless another is given. */
  withHeaders(headers: HeaderInit): this {
    const { state, boundary, text, isPristine, log } = this.#layout;
    let list = new HeaderList(headers);
    const given = list.get("content-type");
    if (given !== this.headers.get("content-type")) {
      const type = given === undefined ? this.contentType : toContentType(given);
      if (
        type.type !== "multipart" ||
        (type.parameters.get("boundary") ?? boundary).trimEnd() !== boundary
      ) {
        const message =
          "A multipart's type must be multipart and keep its boundary. Build a new Multipart.";
        throw misuse(message, "invalid-content-type");
      }
      list = list.with("Content-Type", type.withParameter("boundary", boundary).toString());
    }
    const changed = EntityState.of(list, state);
    if (changed.head.encoding !== state.head.encoding) checkEncoding(changed);
    return new Multipart(
      "",
      this.parts,
      new Layout(changed, boundary, text, isPristine, log),
    ) as this;
  }
}

function toText(text: string | Uint8Array): string {
  return typeof text === "string" ? text : decodeUnlabelled(text);
}

/** The type of a new multipart, and whether its boundary is a random one. */
export function multipartType(
  subtype: string,
  options: Pick<MultipartOptions, "boundary" | "parameters">,
): { type: ContentType; boundary: string; isRandom: boolean } {
  expectObject(options, "The options");
  const type = new ContentType("multipart", subtype, options.parameters);
  const chosen = options.boundary ?? type.parameters.get("boundary");
  const boundary = chosen === undefined ? generateBoundary() : checkBoundary(chosen);
  return {
    type: type.withParameter("boundary", boundary),
    boundary,
    isRandom: chosen === undefined,
  };
}

function lay(subtype: string, options: MultipartOptions): Layout {
  const { type, boundary, isRandom } = multipartType(subtype, options);
  const state = EntityState.of(mergeHeaders({ "Content-Type": type.toString() }, options.headers));
  checkEncoding(state);
  const preamble = expectString(options.preamble ?? "", "The preamble");
  const epilogue = expectString(options.epilogue ?? "", "The epilogue");
  return new Layout(state, boundary, { preamble, epilogue }, isRandom);
}

function checkEncoding({ head }: EntityState): void {
  if (isIdentity(head.encoding)) return;
  throw misuse(
    "A multipart cannot be encoded (RFC 2045 §6.4). Encode its parts.",
    "invalid-header",
  );
}

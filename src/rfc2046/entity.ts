import { decodeUnlabelled, platformCharsets } from "../core/charset.js";
import type { Content } from "../engine/sources/content.js";
import { ignore } from "../core/defects.js";
import { expectString, misuse, quote } from "../core/error.js";
import { toSafeFilename } from "../core/safe-filename.js";
import type { ContentDisposition } from "../rfc2045/content-disposition.js";
import { type ContentType, TEXT_PLAIN } from "../rfc2045/content-type.js";
import { percentDecode } from "../rfc2045/extended-parameters.js";
import { adoptFields, createField } from "../rfc2045/header-field.js";
import { type HeaderInit, HeaderList } from "../rfc2045/header-list.js";
import { toContentType } from "../rfc2045/parse.js";
import { decodeName } from "../rfc2047/parse.js";
import type { Multipart } from "./multipart.js";
import type { Origin } from "./origin.js";
import type { Part } from "./part.js";
import {
  describeEntity,
  type EntityHead,
  PLAIN_TEXT_RULES,
  type TextRules,
} from "./reading/entity-head.js";

/** A node of a multipart tree; `kind` tells which. After parsing, content is a `Uint8Array`. */
export type Entity<C extends Content = Content> = Part<C> | Multipart<C>;

/** What an entity's headers say, and where it was parsed from. */
export class EntityState {
  readonly head: EntityHead;
  readonly rules: TextRules;
  readonly origin: Origin | undefined;

  constructor(head: EntityHead, rules: TextRules, origin: Origin | undefined) {
    this.head = head;
    this.rules = rules;
    this.origin = origin;
  }

  /** For headers that the caller gave. */
  static of(headers: HeaderList, previous?: EntityState): EntityState {
    const type = headers.get("content-type");
    if (type !== undefined && type !== previous?.head.headers.get("content-type"))
      toContentType(type);
    const rules = previous?.rules ?? PLAIN_TEXT_RULES;
    const hadNoType = previous && !previous.head.headers.has("content-type");
    const head = describeEntity(
      headers,
      hadNoType ? previous.head.contentType : TEXT_PLAIN,
      rules,
      ignore,
    );
    return new EntityState(head, rules, previous?.origin);
  }
}

function withoutBrackets(id: string): string {
  return /^[^<]*<([^>]*)>/.exec(id)?.[1] ?? id;
}

export function contentIdOf(headers: HeaderList): string | undefined {
  const value = headers.get("content-id");
  // Some mailers encode an id that is not ASCII, against RFC 2047 §5.
  const id = value?.startsWith("=?") ? decodeName(value, platformCharsets) : value;
  return id === undefined ? undefined : withoutBrackets(id);
}

/** What a {@link Part} and a {@link Multipart} have in common. */
export abstract class EntityBase<C extends Content = Content> {
  /** All headers, those that the other properties come from included. */
  readonly headers: HeaderList;
  /** Never absent: `text/plain` by default, or `message/rfc822` in a digest. */
  readonly contentType: ContentType;
  /** The Content-Disposition header, if there is one. */
  readonly disposition: ContentDisposition | undefined;
  /** The disposition's filename, else Content-Type's `name`. As sent, so not safe as a path. */
  readonly filename: string | undefined;
  readonly #state: EntityState;

  /** @internal */
  constructor(state: EntityState) {
    this.headers = state.head.headers;
    this.contentType = state.head.contentType;
    this.disposition = state.head.disposition;
    this.filename = state.head.filename;
    this.#state = state;
  }

  /** @internal */
  get state(): EntityState {
    return this.#state;
  }

  /** The filename as one path segment that is safe on POSIX and Windows; `"file"` if there is none. */
  get safeFilename(): string {
    return toSafeFilename(this.filename);
  }

  /** The Content-ID, without its angle brackets. */
  get contentId(): string | undefined {
    return contentIdOf(this.headers);
  }

  /** A copy with other headers. The content is the same, and keeps its bytes if its encoding does. */
  abstract withHeaders(headers: HeaderInit): this;

  /** A copy with this header in place of all others of its name, or else at the end. */
  withHeader(name: string, value: string): this {
    return this.withHeaders(this.headers.with(name, value));
  }

  /** A copy with no header of this name. */
  withoutHeader(name: string): this {
    return this.withHeaders(this.headers.without(name));
  }

  /** This entity and all inside it, depth first. */
  *walk(): IterableIterator<Entity<C>> {
    const pending = [this as unknown as Entity<C>];
    for (let entity = pending.pop(); entity; entity = pending.pop()) {
      yield entity;
      if (entity.kind === "multipart")
        for (const part of entity.parts.toReversed()) pending.push(part);
    }
  }

  /** The first entity with this Content-ID, given bare, in angle brackets or as a `cid:` URL. */
  findByContentId(id: string): Entity<C> | undefined {
    const isUrl = /^cid:/i.test(expectString(id, "A Content-ID"));
    const literal = isUrl ? id.slice(4) : withoutBrackets(id);
    // Many senders leave a "%" in a URL unescaped.
    for (const wanted of isUrl ? [decodeUnlabelled(percentDecode(literal)), literal] : [literal])
      for (const entity of this.walk()) if (entity.contentId === wanted) return entity;
    return undefined;
  }
}

export function expectEntity<C extends Content>(value: Entity<C>): Entity<C> {
  if ((value as unknown) instanceof EntityBase) return value;
  throw misuse(`Expected a Part or a Multipart, not ${quote(value)}.`);
}

/** The caller's headers, behind those that its other options stand for and without their namesakes. */
export function mergeHeaders(
  first: Record<string, string | undefined>,
  rest: HeaderInit | undefined,
): HeaderList {
  let others = new HeaderList(rest);
  const fields = [];
  for (const [name, value] of Object.entries(first)) {
    if (value === undefined) continue;
    fields.push(createField(name, value));
    others = others.without(name);
  }
  return HeaderList.from([...fields, ...adoptFields(others.fields)]);
}

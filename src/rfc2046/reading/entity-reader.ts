import { quote } from "../../core/error.js";
import { fromByteString } from "../../core/text.js";
import { isUtf8 } from "../../core/utf8-check.js";
import { HeaderList } from "../../rfc2045/header-list.js";
import { findDecoding, isIdentity } from "../../rfc2045/transfer-encoding.js";
import { delimiterBytes, usableBoundary } from "../../engine/boundary.js";
import type { ParseContext } from "../../engine/reading/context.js";
import {
  defaultTypeIn,
  describeEntity,
  hasBareLineFeed,
  headerBlock,
  readHeaders,
  type TextRules,
  textRules,
} from "./entity-head.js";
import { EntityNode } from "./entity-node.js";
import { PartReader } from "./part-reader.js";
import type { RootType } from "./root-type.js";
import { Scanner } from "../../engine/reading/scanner.js";

/** Reads the parts of a multipart body, or with no `root` a whole message, headers first. */
export class EntityReader extends PartReader<EntityNode> {
  /** The body or message itself, once its headers are known. */
  root: EntityNode | undefined;
  /** Whether a nested multipart is read part by part, or is a leaf. */
  descends = true;
  /** Whether `data` is transfer-decoded. A tree leaves that until its content is asked for. */
  decodes = true;
  readonly rules: TextRules;
  /** The open multiparts, outermost first. */
  readonly #open: EntityNode[] = [];

  constructor(context: ParseContext, root?: RootType) {
    super(new Scanner(context, root ? "multipart" : "message"), context);
    this.rules = textRules(context);
    if (!root) return;
    const { contentType, boundary } = root;
    const delimiter = delimiterBytes(boundary);
    const headers = new HeaderList([["Content-Type", contentType.toString()]]);
    const filename = contentType.parameters.get("name");
    const head = { headers, contentType, disposition: undefined, filename, encoding: undefined };
    this.root = new EntityNode({ ...head, decodeText: this.rules.fallback }, undefined, 0, 0);
    this.root.delimiter = delimiter;
    this.root.boundary = boundary;
    this.#open.push(this.root);
    this.scanner.enter(boundary, delimiter, contentType.subtype === "form-data");
  }

  protected structure(token: "head" | "flat" | "delimiter"): "open" | "part" | undefined {
    if (token === "delimiter") {
      this.#open.length = this.scanner.depth;
      return undefined;
    }
    if (token === "flat") {
      const node = this.#open.pop()!;
      node.delimiter = node.boundary = undefined;
      return this.#beginLeaf(node);
    }
    const node = (this.head = this.#readHead());
    this.root ??= node;
    const entered = this.descends && node.contentType.type === "multipart" && this.#enter(node);
    return entered ? "open" : this.#beginLeaf(node);
  }

  protected override isContainer(): boolean {
    return !this.descends && this.head.contentType.type === "multipart";
  }

  #readHead(): EntityNode {
    const { scanner, context } = this;
    const start = scanner.offset;
    const report = context.log.at(start);
    const parent = this.#open.at(-1);
    if (hasBareLineFeed(scanner)) scanner.referee.bareLineFeed(start);
    const block = headerBlock(scanner);
    this.headBudget?.spend(block, start);
    if (/\0|\r(?!\n)/.test(block)) report("invalid-header", "A header holds a NUL or a lone CR.");
    const headers = readHeaders(block, context.charset, report);
    const head = describeEntity(headers, defaultTypeIn(parent?.contentType), this.rules, report);
    if (head.contentType.type === "multipart" && !isIdentity(head.encoding)) {
      report(
        "encoded-multipart",
        `A multipart claims the transfer encoding ${quote(head.encoding)}.`,
      );
    }
    return new EntityNode(head, parent, start, start + scanner.stop - scanner.start);
  }

  #enter(node: EntityNode): boolean {
    const report = this.context.log.at(node.start);
    const boundary = usableBoundary(node.contentType.parameters.get("boundary") ?? "", report);
    if (boundary === undefined) {
      report("missing-boundary", "A multipart has no usable boundary. It is read as one part.");
      return false;
    }
    node.boundary = boundary;
    const isRawUtf8 =
      /[^\0-\x7f]/.test(boundary) && isUtf8(fromByteString(node.headers.byteString));
    node.delimiter = delimiterBytes(boundary, isRawUtf8);
    this.scanner.enter(boundary, node.delimiter);
    this.#open.push(node);
    return true;
  }

  #beginLeaf(node: EntityNode): "part" {
    const { dialect, log } = this.context;
    node.decoding = findDecoding(node.encoding, dialect.decodings, log.at(node.start));
    return this.begin(node, this.decodes ? node.decoding : undefined, "fileBytes");
  }
}

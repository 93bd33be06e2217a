import type { Enclosure, ParseContext } from "../../engine/reading/context.js";
import type { Leaf } from "../../engine/reading/leaf.js";
import type { Reader, Step } from "../../engine/reading/reader.js";
import type { Scanner } from "../../engine/reading/scanner.js";
import type { EntityNode } from "../../rfc2046/reading/entity-node.js";
import { EntityReader } from "../../rfc2046/reading/entity-reader.js";
import { Inspector } from "./inspector.js";
import { SavedForm } from "./saved-form.js";

/** Reads a message leaf by leaf. */
export class MessageReader implements Reader<EntityNode> {
  readonly context: ParseContext;
  readonly scanner: Scanner;
  readonly leaf: Leaf;
  readonly inspector: Inspector;
  readonly #entities: EntityReader;
  readonly #form: SavedForm;
  /** The end of the input can release held bytes, which must be scanned before the end is told. */
  #endIsDue = false;

  constructor(context: ParseContext) {
    this.context = context;
    this.inspector = new Inspector(context);
    this.#entities = new EntityReader(context);
    this.#form = new SavedForm(context.log.at(0));
    this.scanner = this.#entities.scanner;
    this.leaf = this.#entities.leaf;
  }

  get root(): EntityNode | undefined {
    return this.#entities.root;
  }

  get head(): EntityNode {
    return this.#entities.head;
  }

  push(chunk: Uint8Array | null): void {
    const bytes = this.#form.restore(chunk);
    if (bytes.length > 0) this.#entities.push(bytes);
    this.#endIsDue = chunk === null;
  }

  next(): Step {
    let step = this.#entities.next();
    if (step === "more" && this.#endIsDue) {
      this.#entities.push(null);
      step = this.#entities.next();
    }
    this.inspector.follow(step, this.#entities);
    return step;
  }

  enclose(isCurrent: boolean): Enclosure {
    return this.#entities.enclose(isCurrent);
  }
}

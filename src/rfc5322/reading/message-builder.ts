import { ByteBuilder, EMPTY } from "../../core/bytes.js";
import { HeaderList } from "../../rfc2045/header-list.js";
import { type Entity, EntityState } from "../../rfc2046/entity.js";
import { Part } from "../../rfc2046/part.js";
import type { Collector } from "../../engine/reading/collect.js";
import type { ParseContext } from "../../engine/reading/context.js";
import type { EntityNode } from "../../rfc2046/reading/entity-node.js";
import type { Step } from "../../rfc2046/reading/part-reader.js";
import { TreeBuilder } from "../../rfc2046/reading/tree-builder.js";
import { Message } from "../message.js";
import { Inspector } from "./inspector.js";
import { SavedForm } from "./saved-form.js";

/** Builds a tree, which is inspected on the way if the defects are watched, else when they are listed. */
class InspectedTree extends TreeBuilder {
  readonly #inspector = new Inspector(this.context);
  /** In the order of the input, which is also that of `walk`. */
  readonly #nodes: EntityNode[] = [];

  override next(): Step {
    const step = super.next();
    if (this.context.log.watched) this.#inspector.follow(step, this);
    else if ((step === "open" || step === "part") && this.#nodes.at(-1) !== this.head) {
      this.#nodes.push(this.head);
    }
    return step;
  }

  override finish(input: Uint8Array): Entity<Uint8Array<ArrayBuffer>> {
    const root = super.finish(input);
    if (this.context.log.watched) return root;
    this.context.log.defer(() => {
      [...root.walk()].forEach((entity, index) => {
        const content = entity.kind === "part" ? () => entity.content : undefined;
        this.#inspector.review(this.#nodes[index]!, content);
      });
    });
    return root;
  }
}

/** Builds a {@link Message} from a whole input. */
export class MessageBuilder implements Collector<Message> {
  readonly context: ParseContext;
  readonly #tree: InspectedTree;
  readonly #form: SavedForm;
  readonly #converted = new ByteBuilder();

  constructor(context: ParseContext) {
    this.context = context;
    this.#tree = new InspectedTree(context);
    this.#form = new SavedForm(context.log.at(0));
  }

  push(chunk: Uint8Array | null): void {
    const bytes = this.#form.restore(chunk);
    if (this.#form.converts) this.#converted.append(bytes);
    if (bytes.length > 0) this.#tree.push(bytes);
  }

  finish(input: Uint8Array): Message {
    this.push(null);
    const { converts } = this.#form;
    const root = this.#tree.finish(converts ? this.#converted.view() : input);
    return new Message(root, this.context.log, converts ? verbatim(input) : root);
  }
}

/** An entity that renders as `input`, with nothing before it. */
function verbatim(input: Uint8Array): Entity {
  const { head, rules } = EntityState.of(new HeaderList());
  const body = input as Uint8Array<ArrayBuffer>;
  const origin = { prefix: EMPTY, separator: EMPTY, body, parent: undefined };
  return Part.parsed(new EntityState(head, rules, origin), undefined);
}

import { ByteBuilder, EMPTY } from "../../core/bytes.js";
import { HeaderList } from "../../rfc2045/header-list.js";
import { type Entity, EntityState } from "../../rfc2046/entity.js";
import { Part } from "../../rfc2046/part.js";
import type { Collector } from "../../engine/reading/collect.js";
import type { ParseContext } from "../../engine/reading/context.js";
import { EntityReader } from "../../rfc2046/reading/entity-reader.js";
import type { Step } from "../../engine/reading/reader.js";
import { TreeBuilder } from "../../rfc2046/reading/tree-builder.js";
import { Message } from "../message.js";
import { Inspector } from "./inspector.js";
import { SavedForm } from "./saved-form.js";

/**
 * Builds a {@link Message} from a whole input. It is inspected on the way if the defects are watched,
 * else when they are listed.
 */
export class MessageBuilder implements Collector<Message> {
  readonly context: ParseContext;
  readonly #inspector: Inspector;
  readonly #tree: TreeBuilder;
  readonly #form: SavedForm;
  readonly #converted = new ByteBuilder();

  constructor(context: ParseContext) {
    const reader = new EntityReader(context);
    const follow = (step: Step): void => this.#inspector.follow(step, reader);
    this.context = context;
    this.#inspector = new Inspector(context);
    this.#tree = new TreeBuilder(reader, context.log.watched ? follow : undefined);
    this.#form = new SavedForm(context.log.at(0));
  }

  push(chunk: Uint8Array | null): void {
    const bytes = this.#form.restore(chunk);
    if (this.#form.converts) this.#converted.append(bytes);
    if (bytes.length > 0) this.#tree.push(bytes);
  }

  finish(input: Uint8Array): Message {
    this.push(null);
    const { log } = this.context;
    const { converts } = this.#form;
    const root = this.#tree.finish(converts ? this.#converted.view() : input);
    if (!log.watched) log.defer(() => this.#review(root));
    return new Message(root, log, converts ? verbatim(input) : root);
  }

  #review(root: Entity<Uint8Array>): void {
    const { nodes } = this.#tree;
    [...root.walk()].forEach((entity, index) => {
      const content = entity.kind === "part" ? () => entity.content : undefined;
      this.#inspector.review(nodes[index]!, content);
    });
  }
}

/** An entity that renders as `input`, with nothing before it. */
function verbatim(input: Uint8Array): Entity {
  const { head, rules } = EntityState.of(new HeaderList());
  const body = input as Uint8Array<ArrayBuffer>;
  const origin = { prefix: EMPTY, separator: EMPTY, body, parent: undefined };
  return Part.parsed(new EntityState(head, rules, origin), undefined);
}

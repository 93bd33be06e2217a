import { ByteBuilder, EMPTY } from "../../core/bytes.js";
import { HeaderList } from "../../rfc2045/header-list.js";
import { type Entity, EntityState } from "../../rfc2046/entity.js";
import { Part } from "../../rfc2046/part.js";
import type { Collector } from "../../engine/reading/collect.js";
import type { ParseContext } from "../../engine/reading/context.js";
import type { Step } from "../../engine/reading/reader.js";
import { TreeBuilder } from "../../rfc2046/reading/tree-builder.js";
import { Message } from "../message.js";
import { Inspector } from "./inspector.js";
import { MailInput } from "./mail-input.js";

/**
 * Builds a {@link Message} from a whole input. It is inspected on the way if the defects are watched,
 * else when they are listed.
 */
export class MessageBuilder implements Collector<Message> {
  readonly context: ParseContext;
  readonly #inspector: Inspector;
  readonly #tree: TreeBuilder;
  readonly #input: MailInput;
  readonly #converted = new ByteBuilder();

  constructor(context: ParseContext) {
    const { reader, mailbox } = (this.#input = new MailInput(context));
    const follow = (step: Step): void => this.#inspector.follow(step, reader);
    this.context = context;
    this.#inspector = new Inspector(context, mailbox);
    this.#tree = new TreeBuilder(reader, context.log.watched ? follow : undefined);
  }

  push(chunk: Uint8Array | null): void {
    const bytes = this.#input.prepare(chunk);
    if (this.#input.form.converts) this.#converted.append(bytes);
    if (bytes.length > 0) this.#tree.push(bytes);
  }

  finish(input: Uint8Array): Message {
    this.push(null);
    const { log } = this.context;
    const { converts } = this.#input.form;
    const root = this.#tree.finish(converts ? this.#converted.view() : input);
    if (log.watched) this.#inspector.end();
    else log.defer(() => this.#review(root));
    return new Message(root, log, converts ? verbatim(input) : root);
  }

  #review(root: Entity<Uint8Array>): void {
    const { nodes } = this.#tree;
    [...root.walk()].forEach((entity, index) => {
      const content = entity.kind === "part" ? () => entity.content : undefined;
      this.#inspector.review(nodes[index]!, content);
    });
    this.#inspector.end();
  }
}

/** An entity that renders as `input`, with nothing before it. */
function verbatim(input: Uint8Array): Entity {
  const { head, rules } = EntityState.of(new HeaderList());
  const body = input as Uint8Array<ArrayBuffer>;
  const origin = { prefix: EMPTY, separator: EMPTY, body, parent: undefined };
  return Part.parsed(new EntityState(head, rules, origin), undefined);
}

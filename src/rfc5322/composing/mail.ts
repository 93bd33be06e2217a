import { type Body, RenderedBody } from "../../engine/writing/body.js";
import { writeEntity } from "../../rfc2046/writing/entity-writer.js";
import { isInMemory, type Segment } from "../../engine/writing/segment.js";
import { Writer } from "../../engine/writing/writer.js";
import type { Message } from "../message.js";
import { type Envelope, envelopeOf } from "./envelope.js";

/** A whole message, headers included, ready to be sent. Its `contentType` is `message/rfc822`. */
export interface Mail extends Body {
  /** Whom it is from and for, as SMTP needs to be told. */
  readonly envelope: Envelope;
}

export class RenderedMail extends RenderedBody implements Mail {
  readonly #segments: readonly Segment[];
  readonly #isSevenBit: boolean;
  #envelope: Envelope | (() => Envelope);

  constructor(
    segments: readonly Segment[],
    envelope: Envelope | (() => Envelope),
    isSevenBit: boolean,
  ) {
    super("message/rfc822", segments);
    this.#segments = segments;
    this.#envelope = envelope;
    this.#isSevenBit = isSevenBit;
  }

  static of(message: Message): RenderedMail {
    const writer = new Writer();
    writeEntity(writer, message.wire, []);
    return new RenderedMail(writer.finish(), () => envelopeOf(message), false);
  }

  get envelope(): Envelope {
    if (typeof this.#envelope === "function") this.#envelope = this.#envelope();
    return this.#envelope;
  }

  /** Whether it is known to be 7-bit without being read. */
  get isSevenBit(): boolean {
    return this.#isSevenBit;
  }

  get isInMemory(): boolean {
    return this.#segments.every(isInMemory);
  }
}

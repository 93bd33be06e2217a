import { EntityReader } from "../../rfc2046/reading/entity-reader.js";
import type { Step } from "../../rfc2046/reading/part-reader.js";
import { Inspector } from "./inspector.js";
import { SavedForm } from "./saved-form.js";

/** Reads a message leaf by leaf. */
export class MessageReader extends EntityReader {
  readonly inspector = new Inspector(this.context);
  readonly #form = new SavedForm(this.context.log.at(0));
  /** The end of the input can release held bytes, which must be scanned before the end is told. */
  #endIsDue = false;

  override feed(chunk: Uint8Array | null): void {
    const bytes = this.#form.restore(chunk);
    if (bytes.length > 0) super.feed(bytes);
    this.#endIsDue = chunk === null;
  }

  override get needsMore(): boolean {
    return super.needsMore && !this.#endIsDue;
  }

  override next(): Step {
    let step = super.next();
    if (step === "more" && this.#endIsDue) {
      super.feed(null);
      step = super.next();
    }
    this.inspector.follow(step, this);
    return step;
  }
}

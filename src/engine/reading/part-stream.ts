import { ByteBuilder, EMPTY } from "../../core/bytes.js";
import { type MimeError, misuse } from "../../core/error.js";
import { limitExceeded } from "../../core/limits.js";
import type { Source, SourceFacts } from "../sources/source.js";
import type { Enclosure, ReadOptions } from "./context.js";
import type { PartReader, Step } from "../../rfc2046/reading/part-reader.js";
import { prepare, Pump } from "../sources/pump.js";

const WAIT = Symbol("wait");
const DONE = /* @__PURE__ */ Object.freeze({ value: undefined, done: true } as const);
export const FINISHED = /* @__PURE__ */ Promise.resolve(DONE);

/** One request of the consumer. It is run again after each wait, until it gives something else. */
type Task<Result, Subject> = (subject: Subject) => Result | typeof WAIT;

interface Job {
  readonly task: () => unknown;
  readonly resolve: (result: never) => void;
  readonly reject: (error: unknown) => void;
}

/** Makes a value of a leaf's whole content, which is `bytes[start..stop)` and only lent unless `owned`. */
export type Finish<Value> = (
  bytes: Uint8Array,
  start: number,
  stop: number,
  owned: boolean,
) => Value;

/** How a streamed part gets at its content. The part names itself in each call. */
export interface ContentAccess {
  /** The part is about to be parsed in turn. */
  enter(part: object): Enclosure;
  chunk(part: object): Promise<IteratorResult<Uint8Array, undefined>>;
  gather<Value>(part: object, finish: Finish<Value>): Promise<Value>;
}

/**
 * Drives a reader from a source, only as far as the consumer asks. Requests run in the order in which
 * they were made. It is written without async functions, whose promises would cost more than the
 * parsing of a small part. Results are spelled `{ value, done }`, a shape that V8 resolves faster.
 */
export class PartStream<
  Head,
  Item extends object,
  Reader extends PartReader<Head> = PartReader<Head>,
>
  implements AsyncIterableIterator<Item, undefined>, ContentAccess
{
  readonly #source: Source;
  readonly #options: ReadOptions;
  readonly #createReader: (facts: SourceFacts) => Reader;
  readonly #createItem: (head: Head, access: ContentAccess) => Item;
  #reader: Reader | undefined;
  #pump: Pump | undefined;
  readonly #jobs: Job[] = [];
  /** A step that was taken by `peek`, and is still to be acted on. */
  #held: Step | undefined;
  #current: Item | undefined;
  #currentEnded = false;
  #closed = false;
  #releasing: Promise<void> | undefined;
  #viewed: Uint8Array | undefined;
  #memory: ArrayBufferLike | undefined;
  #failure: { readonly error: unknown } | undefined;

  constructor(
    source: Source,
    options: ReadOptions,
    createReader: (facts: SourceFacts) => Reader,
    createItem: (head: Head, access: ContentAccess) => Item,
  ) {
    this.#source = source;
    this.#options = options;
    this.#createReader = createReader;
    this.#createItem = createItem;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<Item, undefined>> {
    return this.#run(this.#advance, undefined);
  }

  return(): Promise<IteratorResult<Item, undefined>> {
    // Opening is the one way to release every kind of source.
    if (!this.#reader && !this.#closed) {
      try {
        this.#open();
      } catch {
        // It is refused or taken, and nobody is asking for its parts.
      }
    }
    this.#close();
    return this.#releasing?.then(() => DONE) ?? FINISHED;
  }

  /** Reads on until `look` finds something in the reader, but not into the first leaf's content. */
  peek<Found>(look: (reader: Reader) => Found | undefined): Promise<Found> {
    return this.#run(() => {
      for (;;) {
        const found = this.#reader && look(this.#reader);
        if (found !== undefined) return found;
        if (this.#closed && !this.#failure) throw passed();
        const step = this.#step();
        if (step === "more") return WAIT;
        this.#held = step;
      }
    }, undefined);
  }

  enter(part: object): Enclosure {
    if (part === this.#current) this.#reader!.readAsContainer();
    const { context, scanner } = this.#reader!;
    return { context, depth: context.outerDepth + Math.max(scanner.depth, 1) };
  }

  chunk(part: object): Promise<IteratorResult<Uint8Array, undefined>> {
    return this.#run(this.#nextChunk, part);
  }

  #nextChunk(part: object): IteratorResult<Uint8Array, undefined> | typeof WAIT {
    const step = this.#stepInside(part);
    if (step !== "data") return step === "more" ? WAIT : DONE;
    const { bytes, start, stop } = this.#reader!;
    return {
      value: stop - start === bytes.length ? bytes : this.#view(bytes, start, stop),
      done: false,
    };
  }

  /** Asking a chunk for its memory costs as much as the view, and small files share a chunk. */
  #view(bytes: Uint8Array, start: number, stop: number): Uint8Array {
    if (bytes !== this.#viewed) {
      this.#viewed = bytes;
      this.#memory = bytes.buffer;
    }
    return new Uint8Array(this.#memory!, bytes.byteOffset + start, stop - start);
  }

  gather<Value>(part: object, finish: Finish<Value>): Promise<Value> {
    let gathered: ByteBuilder | undefined;
    return this.#run(() => {
      for (let step = this.#stepInside(part); step !== "part-end"; step = this.#stepInside(part)) {
        if (step === "more") return WAIT;
        const { bytes, start, stop, isLastData, context, contentOffset } = this.#reader!;
        const { memoryBytes } = context.limits;
        if ((gathered?.length ?? 0) + stop - start > memoryBytes) {
          const hint = "Raise the limit, or read the part in chunks.";
          throw limitExceeded("memoryBytes", memoryBytes, "A part is larger", contentOffset, hint);
        }
        if (isLastData && !gathered) {
          this.#stepInside(part);
          return finish(bytes, start, stop, false);
        }
        (gathered ??= new ByteBuilder()).append(bytes.subarray(start, stop));
      }
      return gathered
        ? finish(gathered.exact(), 0, gathered.length, true)
        : finish(EMPTY, 0, 0, false);
    }, undefined);
  }

  #advance(): IteratorResult<Item, undefined> | typeof WAIT {
    this.#current = undefined;
    while (!this.#closed || this.#failure) {
      const step = this.#step();
      if (step === "more") return WAIT;
      if (step === "end") this.#release();
      if (step === "part") {
        this.#currentEnded = false;
        return { value: (this.#current = this.#createItem(this.#reader!.head, this)), done: false };
      }
    }
    return DONE;
  }

  #stepInside(part: object): Step {
    if (part !== this.#current) throw this.#failure ? this.#failure.error : passed();
    if (this.#currentEnded) return "part-end";
    const step = this.#step();
    this.#currentEnded = step === "part-end";
    return step;
  }

  /** The reader's next step; `more` only if the source has nothing ready. A failure is for good. */
  #step(): Step {
    if (this.#failure) throw this.#failure.error;
    const held = this.#held;
    if (held !== undefined) {
      this.#held = undefined;
      return held;
    }
    try {
      const reader = this.#reader ?? this.#open();
      for (;;) {
        const step = reader.needsMore ? "more" : reader.next();
        if (step !== "more") return step;
        const chunk = this.#pump!.take();
        if (chunk === undefined) return step;
        reader.feed(chunk);
      }
    } catch (error) {
      this.#failure ??= { error };
      this.#release();
      throw error;
    }
  }

  #open(): Reader {
    const { parser, total } = prepare(this.#source, this.#createReader);
    this.#pump = new Pump(this.#source, total, this.#options, () => {
      this.#failure ??= { error: this.#options.signal!.reason };
      this.#close();
    });
    parser.scanner.unobserved = !parser.context.log.watched;
    return (this.#reader = parser);
  }

  #release(): void {
    this.#closed = true;
    this.#current = undefined;
    this.#releasing ??= this.#pump?.release();
  }

  /** Releases the source, and settles what was waiting for it. */
  #close(): void {
    this.#release();
    queueMicrotask(this.#resume);
  }

  /** `task` is called as a method, so that the frequent ones need no closure. */
  #run<Result, Subject>(task: Task<Result, Subject>, subject: Subject): Promise<Result> {
    if (this.#jobs.length === 0) {
      try {
        const result = task.call(this, subject);
        if (result === DONE) return FINISHED as Promise<Result>;
        if (result !== WAIT) return Promise.resolve(result);
      } catch (error) {
        return this.#refuse(error);
      }
      this.#pump!.wait(this.#resume);
    }
    return this.#enqueue(task.bind(this, subject));
  }

  async #refuse(error: unknown): Promise<never> {
    await this.#releasing;
    throw error;
  }

  #enqueue<Result>(task: () => Result | typeof WAIT): Promise<Result> {
    return new Promise((resolve, reject) => this.#jobs.push({ task, resolve, reject }));
  }

  readonly #resume = (): void => {
    for (; this.#jobs.length > 0; this.#jobs.shift()) {
      const job = this.#jobs[0]!;
      try {
        const result = job.task();
        if (result === WAIT) return this.#pump!.wait(this.#resume);
        job.resolve(result as never);
      } catch (error) {
        job.resolve(this.#refuse(error) as never);
      }
    }
  };
}

function passed(): MimeError {
  return misuse(
    "The stream has moved past this part or was closed. Read each part before asking for the next, " +
      "or use read, which keeps them all.",
    "body-consumed",
  );
}

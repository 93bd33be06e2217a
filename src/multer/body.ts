import { invalidName, overLimit } from "./error.js";
import type { ResolvedLimits } from "./limits.js";

type Key = string | number;
type Value = string | Value[] | Branch;
interface Branch {
  [key: Key]: Value | undefined;
}

/** A first key, further keys in brackets, and perhaps `[]`. Any other name is one key as it stands. */
const PATH = /^([^[]+)((?:\[[^\]]+\])*)(\[\])?$/;

/** How many places the lists of one body may leave out. Whoever walks a list pays for each. */
const MAX_GAPS = 100_000;

function createBranch(): Branch {
  return Object.create(null) as Branch;
}

/**
 * Builds `request.body` from bracket names, by the rules of the W3C's note "HTML JSON form
 * submission". No object has a prototype and a list gets only numbers, so `__proto__` is just a key.
 */
export class BodyBuilder {
  readonly body = createBranch();
  readonly #limits: ResolvedLimits;
  #gapsLeft: number;
  /** The objects that stand for lists with too many gaps. */
  #overgrown: Set<Branch> | undefined;

  constructor(limits: ResolvedLimits) {
    this.#limits = limits;
    this.#gapsLeft = limits.fieldArrayIndexLimit === undefined ? MAX_GAPS : Infinity;
  }

  add(name: string, value: string): void {
    const { keys, appends } = this.#readPath(name);
    let holder = this.body;
    let key = keys[0]!;
    for (let at = 1; at < keys.length; key = keys[at++]!) {
      holder = holder[key] = this.#containerFor(keys[at]!, holder[key]);
    }

    let present = holder[key];
    let startsList = appends;
    // A value that meets an object goes under its empty key.
    while (typeof present === "object" && !Array.isArray(present)) {
      if (this.#overgrown?.has(present)) throw invalidName(name);
      [holder, key, present, startsList] = [present, "", present[""], false];
    }
    if (present === undefined) holder[key] = startsList ? [value] : value;
    else if (typeof present === "string") holder[key] = [present, value];
    else if (present.length < 2 ** 32 - 1) present.push(value);
    else throw invalidName(name);
  }

  #readPath(name: string): { keys: Key[]; appends: boolean } {
    if (!name.includes("[")) return { keys: [name], appends: false };
    const { fieldNestingDepth, fieldArrayIndexLimit = Infinity } = this.#limits;
    if (name.split("[").length - 1 > fieldNestingDepth) throw overLimit("fieldNestingDepth", name);

    const [, first = name, brackets, append] = PATH.exec(name) ?? [];
    const inner = brackets ? brackets.slice(1, -1).split("][") : [];
    const keys = inner.map((key) => (/^\d+$/.test(key) ? Number(key) : key));
    if (keys.some((key) => typeof key === "number" && key > fieldArrayIndexLimit)) {
      throw overLimit("fieldArrayIndexLimit", name);
    }
    return { keys: [first, ...keys], appends: append !== undefined };
  }

  /** What is `present`, or what must take its place to hold `key`. */
  #containerFor(key: Key, present: Value = []): Branch {
    if (typeof present === "string") return Object.assign(createBranch(), { "": present });
    if (!Array.isArray(present)) return present;
    if (typeof key === "string") return Object.assign(createBranch(), present);

    const gaps = Math.max(key - present.length, 0);
    if (gaps <= this.#gapsLeft) {
      this.#gapsLeft -= gaps;
      return present as unknown as Branch;
    }
    const branch = Object.assign(createBranch(), present);
    (this.#overgrown ??= new Set()).add(branch);
    return branch;
  }
}

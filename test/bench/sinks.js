import { createHash } from "node:crypto";

/** What every form parser must deliver: names, field values as strings, and files' chunks. */
export class CountingSink {
  total = 0;
  field(name, value) {
    this.total += name.length + value.length;
  }
  file(name, filename) {
    this.total += name.length + filename.length;
  }
  chunk(bytes) {
    this.total += bytes.length;
  }
  get result() {
    return this.total;
  }
}

/** The same, for the run that checks a contestant before it is timed. */
export class HashingSink {
  #fields = [];
  #files = [];
  #hash = createHash("sha256");
  field(name, value) {
    this.#fields.push([name, value]);
  }
  file(name, filename) {
    this.#files.push([name, filename]);
  }
  chunk(bytes) {
    this.#hash.update(bytes);
  }
  get result() {
    return { fields: this.#fields, files: this.#files, content: this.#hash.copy().digest("hex") };
  }
}

export function expectedResult(entries) {
  const sink = new HashingSink();
  for (const { name, value, filename, content } of entries) {
    if (content) {
      sink.file(name, filename);
      sink.chunk(content);
    } else {
      sink.field(name, value);
    }
  }
  return sink.result;
}

export async function drainFormData(data, sink, readFiles) {
  for (const [name, value] of data) {
    if (typeof value === "string") {
      sink.field(name, value);
    } else {
      sink.file(name, value.name);
      // A File holds its bytes already. Copying them out is for the check only.
      sink.chunk(readFiles ? new Uint8Array(await value.arrayBuffer()) : { length: value.size });
    }
  }
}

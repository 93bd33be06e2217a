import { contentBytes } from "../engine/internal.js";
import type { FormFile } from "./file.js";

/** The method by which content that is not in memory makes a `File` of itself, if it can. */
export const TO_FILE = /* @__PURE__ */ Symbol();

export interface FileMaker {
  [TO_FILE](name: string, type: string): File | undefined;
}

const ORIGINS = /* @__PURE__ */ new WeakMap<File, FormFile>();

/** The platform's `File` for an entry, unless its content would have to be read for that. */
export function toFile(entry: FormFile): File | undefined {
  const { content, filename } = entry;
  const type = String(entry.contentType);
  const part = content instanceof Blob ? content : contentBytes(content);
  const file = part
    ? new File([part as BlobPart], filename, { type })
    : (content as Partial<FileMaker>)[TO_FILE]?.(filename, type);
  if (file) ORIGINS.set(file, entry);
  return file;
}

/** The entry that `toFile` made a `File` for. */
export function originOf(file: File): FormFile | undefined {
  return ORIGINS.get(file);
}

import { extname } from "node:path";
import { typeByExtension, usualExtension } from "../core/internal.js";

/** Given the whole name, the table would take a file called "zip" for an archive. */
export function typeOf(path: string): string | undefined {
  return typeByExtension(extname(path));
}

/** The usual extension, without its dot. */
export function extensionOf(mediaType: string): string {
  return usualExtension(mediaType) ?? "bin";
}

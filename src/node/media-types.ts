import { extname } from "node:path";
import mime from "mime";

/** Given the whole name, `mime` would take a file called "zip" for an archive. */
export function typeOf(path: string): string | null {
  return mime.getType(extname(path));
}

/** The usual extension, without its dot. */
export function extensionOf(mediaType: string): string {
  return mime.getExtension(mediaType) ?? "bin";
}

import { chmod, realpath, rename, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname } from "node:path";
import { misuse, quote } from "../core/internal.js";
import type { Body } from "../engine/internal.js";
import { cannot, fileError, systemCode } from "./file-error.js";
import { PRIVATE, removeFile, writeNewFile } from "./file-writer.js";
import { undoing } from "./move.js";
import { newFilePath, randomPath } from "./paths.js";

/** What {@link writeToFile} gives. */
export interface WrittenFile {
  /** Absolute. */
  readonly path: string;
  /** The body's, with the boundary. A form cannot be sent without it. */
  readonly contentType: string;
  /** In bytes, also where the body did not know it. */
  readonly length: number;
  /** Deletes the file, if it is still there. */
  remove(): Promise<void>;
}

/**
 * Streams a body into a file, by default a new private one in the system's temporary directory. A file
 * at `path` is replaced only once the new one is complete, and a failure leaves nothing behind.
 *
 * @throws `file-error`, or what reading the body throws.
 * @example
 * ```ts
 * const { path, contentType, length } = await writeToFile(render({ video }));
 * ```
 */
export async function writeToFile(body: Body, path?: string | URL): Promise<WrittenFile> {
  if (!(Symbol.asyncIterator in Object(body)) || typeof body.contentType !== "string") {
    throw misuse(`writeToFile takes the Body that render gives, not ${quote(body)}.`);
  }
  const target = newFilePath(path === undefined ? randomPath(tmpdir()) : path, "The path");
  const { size } = await (path === undefined
    ? writeNewFile({ path: target, mode: PRIVATE }, body)
    : replace(target, body));
  return Object.freeze({
    path: target,
    contentType: body.contentType,
    length: Number(size),
    remove: () => removeFile(target),
  });
}

async function replace(destination: string, body: Body): Promise<{ size: bigint }> {
  const fail = cannot("write", destination);
  const old = await stat(destination).catch((error: unknown) =>
    systemCode(error) === "ENOENT" ? undefined : fail(error),
  );
  if (old && !old.isFile()) {
    const what = old.isDirectory() ? "a directory" : "a pipe or device";
    throw fileError("write", destination, `it is ${what}, not a file`);
  }
  // As when a file is written in place, a link to it stays a link and its permissions stay too.
  const target = old ? await realpath(destination).catch(fail) : destination;
  const path = randomPath(dirname(target));
  const mode = old ? PRIVATE : 0o666;
  const version = await writeNewFile({ path, mode, destination, flush: Boolean(old) }, body);
  await undoing(path, async () => {
    if (old) await chmod(path, old.mode & 0o777);
    await rename(path, target);
  }).catch(fail);
  return version;
}

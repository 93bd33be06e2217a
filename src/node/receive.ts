import { tmpdir } from "node:os";
import { DefectLog } from "../core/defects.js";
import { misuse, quote } from "../core/error.js";
import { DEFAULT_LIMITS, resolveLimits } from "../core/limits.js";
import { prepare } from "../engine/sources/pump.js";
import type { HostRequest } from "../http/hosts.js";
import { openRequest, type RequestOptions } from "../http/open-request.js";
import { parseStream } from "../rfc7578/parse.js";
import { EntryStore } from "./entry-store.js";
import { absolutePath } from "./paths.js";
import { discardAll } from "./spool.js";
import { type OfferedFile, StoredForm } from "./stored-form.js";

/** Options of {@link receive}. */
export interface ReceiveOptions extends RequestOptions {
  /** Where files are stored. It is created if need be. Default: the system's temporary directory. */
  readonly directory?: string | URL | undefined;
  /**
   * Asked before each file is stored. After `false`, the file is skipped and listed in the form's
   * `refused`. To refuse the whole form, throw: the error passes through. Default: all are stored.
   */
  readonly accept?: ((file: OfferedFile) => boolean | PromiseLike<boolean>) | undefined;
}

export const DISK_LIMITS = { ...DEFAULT_LIMITS, totalBytes: 4 * 1024 ** 3 };

/**
 * Reads a `multipart/form-data` body, and stores its files under random names with mode 0600. The
 * body may have 4 GiB (`limits.totalBytes`), and its fields 128 MiB together (`limits.memoryBytes`).
 * A failure removes every file, and leaves a server able to answer.
 *
 * @throws What `readForm` throws, and `file-error` if a file cannot be stored.
 * @example
 * ```ts
 * await using form = await receive(request, { limits: { fileBytes: 10_000_000 } });
 * for (const file of form.files("photos")) await file.moveTo(join(folder, file.safeFilename));
 * ```
 */
export async function receive(
  request: HostRequest,
  options: ReceiveOptions = {},
): Promise<StoredForm> {
  const [source, readOptions] = openRequest(request, options);
  const settings = prepare(source, () => checkOptions(readOptions)).parser;
  const log = new DefectLog({ onDefect: options.onDefect });
  const store = new EntryStore(settings);
  try {
    for await (const entry of parseStream(source, {
      ...options,
      limits: settings.limits,
      onDefect: ({ code, message, offset }) => log.add(code, message, offset),
    })) {
      await store.add(entry);
    }
  } catch (error) {
    await discardAll(store.spools).catch(() => undefined);
    throw error;
  }
  return new StoredForm(store.entries, log, store.refused, store.spools);
}

function checkOptions(options: ReceiveOptions) {
  const { accept, signal, directory = tmpdir() } = options;
  if (accept !== undefined && typeof accept !== "function") {
    throw misuse(`accept must be a function, not ${quote(accept)}.`);
  }
  const limits = resolveLimits(options.limits, DISK_LIMITS);
  return { accept, signal, limits, directory: absolutePath(directory, "The directory") };
}

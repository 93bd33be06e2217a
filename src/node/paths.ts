import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { misuse, quote } from "../core/error.js";
import { randomToken } from "../core/random.js";

/** Checks a caller's path, and fixes it against later changes of the working directory. */
export function absolutePath(path: unknown, what: string): string {
  if (typeof path === "string" && path !== "" && !path.includes("\0")) return resolve(path);
  try {
    if (path instanceof URL) return fileURLToPath(path);
  } catch {
    // It has another scheme, or names a host.
  }
  const given = quote(path instanceof URL ? path.href : path);
  throw misuse(`${what} must be a path or a file: URL, not ${given}.`);
}

/** A path that nobody can guess: its name holds 130 random bits. */
export function randomPath(directory: string): string {
  return join(directory, `partwise-${randomToken(26)}`);
}

import { getSystemErrorMap } from "node:util";
import { MimeError, quote } from "../core/internal.js";

/** The system's name for an error, like `"ENOENT"`. */
export function systemCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** The end of a long path says more than its start. */
export function quotePath(path: string): string {
  return quote(path.length > 80 ? `…${path.slice(-79)}` : path);
}

/** `cause` is the system's error, or the reason in words. `action` is a verb, like "read". */
export function fileError(action: string, path: string, cause: unknown): MimeError {
  const start = `Cannot ${action} ${quotePath(path)}`;
  if (typeof cause === "string") {
    return new MimeError("file-error", `${start}: ${cause}.`, { status: 500 });
  }
  // The system's own message would repeat the path, unescaped.
  const [code, text] = getSystemErrorMap().get((cause as NodeJS.ErrnoException).errno ?? 0) ?? [];
  const reason = code && text ? `${text} (${code})` : (systemCode(cause) ?? quote(String(cause)));
  return new MimeError("file-error", `${start}: ${reason}.`, { status: 500, cause });
}

/** For `catch` on a call to the file system. */
export function cannot(action: string, path: string): (cause: unknown) => never {
  return (cause) => {
    throw cause instanceof MimeError ? cause : fileError(action, path, cause);
  };
}

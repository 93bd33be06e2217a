import { isBlank } from "../core/bytes.js";

function tokenTable(): Uint8Array {
  // token := 1*<any US-ASCII CHAR except SPACE, CTLs, or tspecials>   (RFC 2045 §5.1)
  const table = new Uint8Array(128).fill(1, 0x21, 0x7f);
  for (const special of '()<>@,;:\\"/[]?=') table[special.charCodeAt(0)] = 0;
  return table;
}

const IN_TOKEN = /* @__PURE__ */ tokenTable();

export function isTokenCode(code: number): boolean {
  return code < 128 && IN_TOKEN[code] === 1;
}

/** Where the token that starts at `at` ends; `at` itself if there is none. */
export function tokenEnd(text: string, at: number): number {
  while (at < text.length && isTokenCode(text.charCodeAt(at))) at++;
  return at;
}

export function isToken(text: unknown): text is string {
  return typeof text === "string" && text !== "" && tokenEnd(text, 0) === text.length;
}

/** Skips blanks, folds and comments, which nest (RFC 822 §3.4.3). An open comment runs to the end. */
export function skipComments(text: string, at: number): number {
  for (let depth = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 0x28) depth++;
    else if (depth === 0 && !isBlank(code) && code !== 0x0d && code !== 0x0a) return at;
    else if (code === 0x29) depth--;
    else if (code === 0x5c) at++;
  }
  return text.length;
}

export function quoteString(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

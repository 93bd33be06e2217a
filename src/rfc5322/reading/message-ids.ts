import type { Report } from "../../core/defects.js";
import { quote } from "../../core/error.js";
import { spell, type Token, tokenize } from "./tokens.js";

/**
 * Reads the ids of a Message-ID, In-Reply-To or References header (RFC 5322 §3.6.4), each with its
 * angle brackets. Words between them are obsolete syntax, and no ids (§4.5.4).
 */
export function parseMessageIds(value: string, report: Report): string[] {
  const ids: string[] = [];
  const tokens = tokenize(value);
  let open: Token[] | undefined;
  let isFlawed = false;
  const close = (isClosed: boolean): void => {
    if (!open) return;
    const id = open.map(({ raw }) => raw).join("");
    if (id !== "") ids.push(`<${id}>`);
    isFlawed ||= !isClosed || !id.slice(1, -1).includes("@");
    open = undefined;
  };
  for (const token of tokens) {
    if (token.kind === "<" || token.kind === ">") close(token.kind === ">");
    else open?.push(token);
    if (token.kind === "<") open = [];
  }
  close(false);

  if (!value.includes("<")) {
    const words = spell(tokens).split(/[ ,]/);
    for (const word of words) {
      if (word.includes("@") || (words.length === 1 && word !== "")) ids.push(`<${word}>`);
    }
    isFlawed = ids.length > 0;
  }
  if (isFlawed) {
    report("invalid-message-id", `An id in ${quote(value)} is not of the form "<left@right>".`);
  }
  return ids;
}

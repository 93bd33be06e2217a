import { misuse, quote } from "../core/internal.js";
import { Message } from "../rfc5322/internal.js";

export function expectMessage(value: unknown, verb: string): void {
  if (value instanceof Message) return;
  throw misuse(`${verb} takes a parsed message, not ${quote(value)}.`);
}

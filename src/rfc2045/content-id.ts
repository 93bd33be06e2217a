import { platformCharsets } from "../core/internal.js";
import { decodeName } from "../rfc2047/internal.js";
import type { HeaderList } from "./header-list.js";

export function withoutBrackets(id: string): string {
  return /^[^<]*<([^>]*)>/.exec(id)?.[1] ?? id;
}

export function contentIdOf(headers: HeaderList): string | undefined {
  const value = headers.get("content-id");
  // Some mailers encode an id that is not ASCII, against RFC 2047 §5.
  const id = value?.startsWith("=?") ? decodeName(value, platformCharsets) : value;
  return id === undefined ? undefined : withoutBrackets(id);
}

import {
  checkFieldName,
  type HeaderField,
  toContentType,
  toDisposition,
} from "../../rfc2045/internal.js";
import { expectString, misuse, quote, trimBlanks } from "../../core/internal.js";
import type { AddressRules } from "./addr-spec.js";
import { addressField, toAddressList } from "./address-list.js";
import { dispositionField, typeField } from "./content-fields.js";
import { foldField, LINE, toWords } from "./folding.js";
import { customField, subjectField } from "./text-fields.js";

/** In these, an encoded word may stand for a name but never for an address (RFC 2047 §5). */
const ADDRESS_HEADER =
  /^(?:(?:resent-)?(?:from|sender|to|cc|bcc)|(?:reply|mail-reply|mail-followup|disposition-notification|return-receipt|errors)-to)$/i;

/** These hold ids, dates, URLs and the like, for which no encoded word may stand (RFC 2047 §5). */
const STRUCTURED_HEADER =
  /^(?:received|return-path|(?:resent-)?(?:date|message-id)|in-reply-to|references|dkim-signature|content-(?:id|language|transfer-encoding)|list-(?:help|(?:un)?subscribe(?:-post)?|post|owner|archive))$/i;

/** A folded 7-bit field of any name, from plain text. */
export function textField(
  name: string,
  text: string,
  eol = "\r\n",
  rules: AddressRules = {},
): HeaderField {
  expectString(text, `The header ${checkFieldName(name)}`);
  let field: HeaderField;
  if (ADDRESS_HEADER.test(name))
    field = addressField(name, toAddressList(text, `the ${name} header`, rules));
  else if (name.toLowerCase() === "subject") field = subjectField(text);
  else if (STRUCTURED_HEADER.test(name)) field = structuredField(name, text);
  else if (/^content-type$/i.test(name)) field = typeField(toContentType(text));
  else if (/^content-disposition$/i.test(name)) field = dispositionField(toDisposition(text));
  else field = customField(name, text, false);
  return { ...field, line: field.line.replaceAll("\r\n", eol) };
}

function structuredField(name: string, text: string): HeaderField {
  if (!/[^\t -~]/.test(text)) {
    // A list of ids or URLs can be folded between them even where it has no space.
    const room = LINE - name.length - 2;
    const cut = (word: string) => (word.length > room ? word.split(/(?<=>,?)(?=<)/) : word);
    return foldField(name, toWords(trimBlanks(text)).flatMap(cut));
  }
  throw misuse(
    `The ${name} header ${quote(text)} cannot be encoded. Use printable ASCII, with domains in ` +
      "punycode and URLs percent-encoded.",
    "invalid-header",
  );
}

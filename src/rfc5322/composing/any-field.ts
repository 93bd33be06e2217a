import { type HeaderField, checkFieldName } from "../../rfc2045/header-field.js";
import { expectString } from "../../core/error.js";
import { addressField, toAddressList } from "./address-list.js";
import { customField, subjectField } from "./text-fields.js";

/** In these, an encoded word may stand for a name but never for an address (RFC 2047 §5). */
const ADDRESS_HEADER =
  /^(?:(?:resent-)?(?:from|sender|to|cc|bcc)|(?:reply|mail-reply|mail-followup|disposition-notification)-to)$/i;

/** A folded 7-bit field of any name, from plain text. */
export function textField(name: string, text: string, eol = "\r\n", smtpUtf8 = false): HeaderField {
  expectString(text, `The header ${checkFieldName(name)}`);
  let field: HeaderField;
  if (ADDRESS_HEADER.test(name)) field = addressField(name, toAddressList(text, smtpUtf8));
  else if (name.toLowerCase() === "subject") field = subjectField(text);
  else field = customField(name, text, false);
  return { ...field, line: field.line.replaceAll("\r\n", eol) };
}

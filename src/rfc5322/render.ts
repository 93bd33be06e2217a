import { compose } from "./composing/compose.js";
import { type Mail, RenderedMail } from "./composing/mail.js";
import type { MailOptions } from "./composing/options.js";
import { Message } from "./message.js";

/**
 * Composes a message in 7 bits with CRLF line ends, or gives a parsed one back byte for byte. No
 * `Blob` or stream is opened until the result is read, and no option names a path or a URL.
 *
 * @throws `invalid-address`, `invalid-date`, `invalid-header` or `invalid-content-type` for a value
 * that cannot be sent, and `invalid-argument` for an unknown option or a value of the wrong type.
 * @example
 * ```ts
 * const mail = render({
 *   from: "Billing <billing@example.com>",
 *   to: "accounts@example.org",
 *   subject: "Your invoice",
 *   text: "The invoice is attached.\n",
 *   attachments: [{ filename: "invoice.pdf", content: pdf }],
 * });
 * await transport.sendMail({ envelope: mail.envelope, raw: Readable.from(mail) });
 * ```
 */
export function render(message: MailOptions | Message): Mail {
  return message instanceof Message ? RenderedMail.of(message) : compose(message);
}

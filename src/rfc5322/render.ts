import { misuse } from "../core/internal.js";
import { compose } from "./composing/compose.js";
import { isMessage, type Mail, RenderedMail } from "./composing/mail.js";
import type { MailOptions } from "./composing/options.js";
import type { Message } from "./message.js";

/** Gives a parsed message back byte for byte, with an envelope from its headers. */
export function render(message: Message): Mail;
/**
 * Composes a message in 7 bits with CRLF line ends. No `Blob` or stream is opened until the result
 * is read, and no option names a path or a URL.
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
 * const { envelope, messageId } = mail;
 * await transport.sendMail({ envelope, messageId, raw: Readable.from(mail) });
 * ```
 */
export function render(options: MailOptions): Mail & { readonly messageId: string };
/** Composes a message from options, or gives a parsed one back. */
export function render(message: MailOptions | Message): Mail;
export function render(message: MailOptions | Message, misplaced?: { strict?: unknown }): Mail {
  // The other layers take options here, and a guard must not be silently off.
  if (misplaced?.strict) throw misuse("Pass strict among the mail's options, like to and from.");
  return isMessage(message) ? RenderedMail.of(message) : compose(message);
}

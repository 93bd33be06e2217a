import { toSafeFilename } from "../../core/internal.js";
import { expectFlag, type MailOptions, type Message } from "../../rfc5322/internal.js";
import { escapeHtml, textToHtml } from "../display/markup.js";
import { expectMessage } from "../expect-message.js";
import { type Answer, type AnswerOptions, readAnswerOptions, toAnswer } from "./options.js";
import { appendHtml, appendText, originalHtml, originalText, showAddresses } from "./original.js";
import { oneLine, Salvage } from "./salvage.js";
import { prefixed } from "./subject.js";

/** Options of {@link forward}. `subject` replaces what it would choose. */
export interface ForwardOptions extends AnswerOptions {
  /** Attach the original whole, instead of showing it below your words. Default: `false`. */
  readonly attached?: boolean | undefined;
}

/**
 * Gives the options for `render` that forward a message, behind one "Fwd:": inline with its images
 * and files, or `attached`. An id or type of the original that cannot be sent is left out and listed
 * in `defects`.
 *
 * @throws `invalid-argument`, only for your own options.
 * @example
 * ```ts
 * const mail = render(forward(parse(bytes), { from, to: "legal@example.com", text: "See below." }));
 * ```
 */
export function forward(message: Message, options: ForwardOptions): Answer {
  expectMessage(message, "forward");
  const { attached, ...own } = readAnswerOptions(options);
  const salvage = new Salvage(message, own);
  const { references } = salvage.thread();
  const body = expectFlag(attached, "attached")
    ? asAttachment(message, own)
    : inline(message, own, salvage);
  const defaults = { subject: prefixed("Fwd", message.subject), references };
  return toAnswer(defaults, own, body, salvage.defects);
}

function asAttachment(message: Message, { attachments = [] }: AnswerOptions): MailOptions {
  const name = message.subject?.replace(/[/\\]/g, "-").trim() || "message";
  // The sender's own copy lists who got a blind one.
  const original = {
    content: message.withoutHeader("bcc"),
    filename: toSafeFilename(`${name}.eml`),
  };
  return { attachments: [...attachments, original] };
}

/** A form is sent only if it can hold everything, since each reader sees just one. */
function inline(message: Message, options: AnswerOptions, salvage: Salvage): MailOptions {
  const head = headLines(message);
  const plain = originalText(message, options);
  const note = options.text || (options.html ? options.htmlToText?.(options.html) : "");
  const hasText = plain.isWhole && note !== undefined;
  const text = hasText ? appendText(note, [...head, "", plain.text].join("\n")) : undefined;

  const rich = options.html || message.html ? originalHtml(message, options) : undefined;
  const html =
    rich &&
    appendHtml(
      options.html || (options.text ? textToHtml(options.text) : ""),
      `<p>${head.map(escapeHtml).join("<br>\n")}</p>\n${rich.html}`,
    );

  const parts = new Set([...message.attachments, ...(rich?.cids.keys() ?? [])]);
  const files = [...parts].map((part) => ({ ...salvage.file(part), cid: rich?.cids.get(part) }));
  return { text, html, attachments: [...(options.attachments ?? []), ...files] };
}

function headLines({ from, date, subject, to, cc }: Message): string[] {
  const fields = Object.entries({
    From: showAddresses(from),
    Date: date?.toUTCString() ?? "",
    Subject: oneLine(subject ?? ""),
    To: showAddresses(to),
    Cc: showAddresses(cc),
  });
  const lines = fields.flatMap(([name, value]) => (value === "" ? [] : `${name}: ${value}`));
  return ["---------- Forwarded message ----------", ...lines];
}

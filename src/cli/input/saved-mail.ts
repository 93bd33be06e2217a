import { toByteString } from "../../core/text.js";
import type { OnFinding } from "../finding.js";

const SPLIT_HEADERS = /^(?:(?:[\w-]+:|[ \t]).*\r?\n|\r?\n)*?(?:mime-version|content-type):/i;
const NEXT_IN_MAILBOX = /\n\r?\nFrom \S+ .{0,80}\r?\n[\w-]+:/;
const OVERLAP = 512;

/**
 * Tells of two files that parse as one valid message, although their attachments would go unseen: one
 * with a blank line among its headers, and a mailbox. `head` is the first header block of `start`.
 */
export async function* checkSavedMail(
  chunks: AsyncIterable<Uint8Array>,
  start: string,
  head: string,
  onFinding: OnFinding,
): AsyncGenerator<Uint8Array> {
  if (!/^content-type/im.test(head) && SPLIT_HEADERS.test(start.slice(head.length + 1))) {
    const message =
      "The text starts with MIME headers. If they are the message's own, remove the blank lines " +
      "before them, which hide its parts.";
    onFinding({ code: "headers-in-body", message, spec: "RFC 5322 §2.1" });
  }
  let isMailbox = start.startsWith("From ");
  let text = "";
  for await (const chunk of chunks) {
    if (isMailbox) text = text.slice(-OVERLAP) + toByteString(chunk);
    if (isMailbox && NEXT_IN_MAILBOX.test(text)) {
      isMailbox = false;
      const message =
        "This is a mailbox, and only its first message is parsed. Give each a file of its own.";
      onFinding({ code: "trailing-data", message, spec: "RFC 4155 §2" });
    }
    yield chunk;
  }
}

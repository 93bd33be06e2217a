import type { Content } from "../../engine/sources/content.js";
import type { Message } from "../../rfc5322/message.js";

/**
 * The separator that each message had in its mailbox, as a byte string. It tells when the message
 * arrived, which no header need do, so it is written again with the message.
 */
export const keptLines = /* @__PURE__ */ new WeakMap<Message<Content>, string>();

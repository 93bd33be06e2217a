import type { Message } from "../rfc5322/message.js";

/** What became of a message for one recipient. */
export interface RecipientStatus {
  /** Bare, like `"ada@example.com"`. */
  readonly address: string;
  /** In lower case. */
  readonly action: string | undefined;
  /** Like `"5.1.1"`. */
  readonly status: string | undefined;
  /** The server's own words. */
  readonly diagnostic: string | undefined;
}

/** What a bounce says. */
export interface DeliveryReport {
  /** In the order of the report. */
  readonly recipients: readonly RecipientStatus[];
}

/** Reads a delivery status notification (RFC 3464). Any other message gives `undefined`. */
export function deliveryReport(message: Message): DeliveryReport | undefined {
  const { root } = message;
  if (root.kind !== "multipart" || root.subtype !== "report") return undefined;
  const part = root.parts.find(({ contentType }) => contentType.subtype === "delivery-status");
  if (part?.kind !== "part") return undefined;
  const recipients = part
    .text()
    .replace(/\r?\n(?=[ \t])/g, "")
    .split(/\n\r?\n/)
    .flatMap((group) => {
      const field = (name: string) => new RegExp(`^${name}:(.*)`, "im").exec(group)?.[1]!.trim();
      const address = field("final-recipient")?.replace(/^[\w-]+;\s*/, "");
      if (address === undefined) return [];
      const diagnostic = field("diagnostic-code")?.replace(/^[\w-]+;\s*/, "");
      return {
        address,
        action: field("action")?.toLowerCase(),
        status: field("status"),
        diagnostic,
      };
    });
  return { recipients };
}

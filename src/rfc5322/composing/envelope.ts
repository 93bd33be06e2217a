import type { Address } from "../address.js";
import type { Message } from "../message.js";
import { badAddress, toAddrSpec } from "./addr-spec.js";
import { mailboxesOf, toAddressList } from "./address-list.js";
import { readOptions } from "./known-options.js";
import type { AddressInput, MailOptions } from "./options.js";

/** The addresses for SMTP's MAIL FROM and RCPT TO, with domains in ASCII. */
export interface Envelope {
  /** The first author, else the sender, else `""`. */
  readonly from: string;
  /** Everyone in To, Cc and Bcc, each once. */
  readonly to: string[];
}

export function toEnvelope(senders: readonly Address[], recipients: readonly Address[]): Envelope {
  // Only the domain is the same in any case (RFC 5321 §2.4).
  const unique = new Map<string, string>();
  for (const { address } of recipients) {
    const at = address.lastIndexOf("@") + 1;
    const key = address.slice(0, at) + address.slice(at).toLowerCase();
    if (!unique.has(key)) unique.set(key, address);
  }
  return { from: senders[0]?.address ?? "", to: [...unique.values()] };
}

/** The caller's `envelope` option, with what it leaves out taken from the headers. */
export function overrideEnvelope(
  implied: Envelope,
  option: NonNullable<MailOptions["envelope"]>,
  smtpUtf8: boolean,
): Envelope {
  const given = readOptions(option, ["from", "to", "cc", "bcc"], "The envelope");
  const read = (input?: AddressInput): Address[] => mailboxesOf(toAddressList(input, smtpUtf8));
  const senders = read(given.from);
  if (senders[1]) throw badAddress(senders[1].address, "An envelope has only one sender.");
  const lists = [given.to, given.cc, given.bcc].filter((list) => list !== undefined);
  const { from, to } = toEnvelope(senders, read(lists));
  return {
    from: given.from === undefined ? implied.from : from,
    to: lists.length === 0 ? implied.to : to,
  };
}

/** Real mail has addresses like "root". Only what would break an SMTP command is left out. */
export function envelopeOf(message: Message): Envelope {
  const usable = (list: readonly Address[]): Address[] =>
    list.flatMap(({ name, address }) => {
      const spec = toAddrSpec(address);
      return spec || /^[^\0- <>\x7f]+$/.test(address) ? [{ name, address: spec ?? address }] : [];
    });
  return toEnvelope(
    usable([...message.from, ...message.sender]),
    usable([...message.to, ...message.cc, ...message.bcc]),
  );
}

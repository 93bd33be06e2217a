import * as rfc5322 from "partwise/rfc5322";
import type { ContentInput, Format } from "./format.js";
import { describeEntity, describeHead } from "./multipart-format.js";
import { toBytes } from "./vectors.js";

type MessageInput = Omit<rfc5322.MailOptions, "attachments"> & {
  readonly attachments?: readonly ContentInput[];
};

function describeAddresses(addresses: readonly rfc5322.Address[]): object[] {
  return addresses.map(({ name, address, group }) => ({ name, address, group: group ?? null }));
}

function describeFields(head: rfc5322.MessageHead): object {
  return {
    subject: head.subject ?? null,
    from: describeAddresses(head.from),
    to: describeAddresses(head.to),
    cc: describeAddresses(head.cc),
    bcc: describeAddresses(head.bcc),
    date: head.date?.toISOString() ?? null,
    messageId: head.messageId ?? null,
    inReplyTo: head.inReplyTo ?? null,
    references: head.references,
  };
}

function describeMessage(message: rfc5322.Message): object {
  return {
    ...describeFields(message),
    text: message.text ?? null,
    html: message.html ?? null,
    attachments: message.attachments.map(describeEntity),
    root: describeEntity(message.root),
    leaves: [...message.root.walk()].filter(({ kind }) => kind === "part").map(describeEntity),
  };
}

export const message: Format = {
  async render(input: MessageInput) {
    const attachments = input.attachments?.map((file) => ({
      ...file,
      content: toBytes(file.content),
    }));
    return { bytes: await rfc5322.render({ ...input, attachments }).bytes() };
  },
  parse: (bytes, reading) => describeMessage(rfc5322.parse(bytes, reading)),
  read: async (chunks, reading) => describeMessage(await rfc5322.read(chunks, reading)),
  async parseStream(chunks, reading) {
    const stream = rfc5322.parseStream(chunks, reading);
    const fields = describeFields(await stream.head());
    const leaves = [];
    for await (const leaf of stream) {
      leaves.push({ ...describeHead(leaf), content: await leaf.bytes() });
    }
    return { ...fields, leaves };
  },
  rewrite: (bytes, reading) => rfc5322.render(rfc5322.parse(bytes, reading)).bytes(),
};

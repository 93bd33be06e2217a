import { externalBody as describe, joinFragments, splitMessage } from "partwise/mail";
import { parse, render } from "partwise/rfc5322";
import { latin1, toLatin1 } from "../support/bytes.js";
import type { Format } from "./format.js";
import { message } from "./message-format.js";
import { type Bytes, toBytes } from "./vectors.js";

/** Between two messages. */
const FORM_FEED = "\f";

export const fragments: Format = {
  async render(input: Bytes, options) {
    const mails = await splitMessage(parse(toBytes(input)), options as { maxBytes: number });
    return { bytes: latin1(mails.map((mail) => toLatin1(mail.bytesSync())).join(FORM_FEED)) };
  },
  parse(bytes, reading) {
    const messages = toLatin1(bytes)
      .split(FORM_FEED)
      .map((text) => parse(latin1(text)));
    return message.parse(render(joinFragments(messages, reading)).bytesSync(), {});
  },
};

export const externalBody: Format = {
  render() {
    throw new Error("A reference is only parsed. To render one, use the multipart format.");
  },
  parse(bytes, reading) {
    const found = describe(parse(bytes), reading)!;
    return {
      ...Object.fromEntries(Object.entries(found).map(([name, value]) => [name, value ?? null])),
      expiration: found.expiration?.toISOString() ?? null,
      mediaType: found.contentType.mediaType,
      headers: [...found.headers],
    };
  },
};

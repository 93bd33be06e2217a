import type { AddressInfo } from "node:net";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import nodemailer from "nodemailer";
import { parse, render } from "partwise/rfc5322";
import { SMTPServer } from "smtp-server";
import { expect, onTestFinished, test } from "vitest";
import { shapeOf } from "../support/composed-mail.js";
import { expectSample, sample } from "./mail-samples.js";

test.for(["Q", "B"] as const)(
  "we read nodemailer's %s mail, and choose its shape",
  async (textEncoding) => {
    const transport = nodemailer.createTransport({ streamTransport: true, buffer: true });
    const sent = await transport.sendMail({ ...sample, textEncoding });
    const message = parse(sent.message as Buffer);
    expectSample(message);
    expect(shapeOf(parse(render(sample).bytesSync()).root)).toBe(shapeOf(message.root));
  },
);

test.for([sample, { from: sample.from, to: sample.to, text: ".no line end" }])(
  "message %# arrives over SMTP byte for byte, also at its hidden recipient",
  async (options) => {
    const arrived: { from: unknown; to: string[]; bytes: Buffer }[] = [];
    const server = new SMTPServer({
      disabledCommands: ["AUTH", "STARTTLS"],
      disableReverseLookup: true,
      onData(stream, { envelope }, done) {
        const from = envelope.mailFrom && envelope.mailFrom.address;
        const to = envelope.rcptTo.map(({ address }) => address);
        buffer(stream).then((bytes) => {
          arrived.push({ from, to, bytes });
          done();
        }, done);
      },
    });
    await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
    onTestFinished(() => new Promise<void>((resolve) => server.close(resolve)));
    const { port } = server.server.address() as AddressInfo;

    const mail = render({ ...options, bcc: "archive@example.com" });
    const transport = nodemailer.createTransport({ host: "127.0.0.1", port });
    const { envelope, messageId } = mail;
    const info = await transport.sendMail({ envelope, messageId, raw: Readable.from(mail) });

    const to = ["sales@example.org", "tokyo@example.org", "archive@example.com"];
    expect(arrived).toEqual([
      { from: "office@example.com", to, bytes: Buffer.from(mail.bytesSync()) },
    ]);
    expect(parse(arrived[0].bytes, { strict: true }).text).toBe(options.text);
    expect(info.messageId).toBe(parse(arrived[0].bytes).messageId);
  },
);

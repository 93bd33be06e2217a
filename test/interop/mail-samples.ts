import { expect } from "vitest";
import type { Message } from "partwise/rfc5322";

export const everyByte = Buffer.from(Array.from({ length: 70_000 }, (_, index) => index % 256));

/** Options that mean the same to nodemailer and to us. */
export const sample = {
  from: { name: "Büro, Nord", address: "office@example.com" },
  to: [
    { name: 'Sales "South"', address: "sales@example.org" },
    { name: "営業部", address: "tokyo@example.org" },
  ],
  subject: `Grüße 😀 ${"and a subject that needs folding ".repeat(4)}日本語`,
  date: new Date("2024-03-01T08:30:00Z"),
  messageId: "<1@example.com>",
  text: `Café\r\n.\r\n..two dots\r\nFrom here on, ${"a long line ".repeat(20)}\r\n`,
  html: '<p>日本語 <img src="cid:logo@example.com"></p>\r\n',
  attachments: [
    { filename: "logo.png", content: everyByte.subarray(0, 300), cid: "logo@example.com" },
    { filename: `Übersicht ${"für das ganze Jahr ".repeat(5)}€.pdf`, content: everyByte },
  ],
};

export function expectSample(message: Message): void {
  const { from, to, subject, date, text, html, attachments } = sample;
  expect([message.from, message.to]).toEqual([[from], to]);
  expect([message.subject, message.date]).toEqual([subject, date]);
  expect([message.text, message.html]).toEqual([text, html]);
  const received = message.attachments.map(({ filename, content, contentId }) => ({
    filename,
    content: Buffer.from(content),
    cid: contentId,
  }));
  expect(received).toEqual(attachments);
}

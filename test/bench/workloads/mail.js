import { deepStrictEqual } from "node:assert";
import { simpleParser } from "mailparser";
import MailComposer from "nodemailer/lib/mail-composer";
import PostalMime from "postal-mime";
import { parse, render } from "../../../dist/rfc5322/index.js";
import { generator, MIB, randomBytes } from "../inputs.js";
import { inBothSettings } from "../settings.js";

function prose(size) {
  const next = generator(5322);
  const words =
    "the quarterly report shows that orders in Zürich rose while costs fell and we expect more".split(
      " ",
    );
  const lines = [];
  for (let length = 0; length < size; length += lines.at(-1).length) {
    lines.push(`${Array.from({ length: 11 }, () => words[next() % words.length]).join(" ")}.`);
  }
  return lines;
}

function mail(attachmentSize) {
  const lines = prose(5500);
  return {
    from: { name: "Büro Zürich", address: "office@example.com" },
    to: [
      { name: "Sales, North", address: "north@example.com" },
      { name: "Accounts", address: "accounts@example.org" },
    ],
    subject: "Quarterly report – Zürich",
    text: lines.join("\r\n"),
    html: lines.map((line) => `<p>${line}</p>`).join("\r\n"),
    attachments: [{ filename: "report.pdf", content: randomBytes(attachmentSize) }],
  };
}

const COMPOSERS = {
  partwise: (options) => render(options).bytesSync(),
  nodemailer: (options) => new MailComposer({ ...options }).compile().build(),
};

const pick = (subject, from, to, text, html, attachments) => ({
  subject,
  from,
  to,
  text,
  html,
  attachments: attachments.map(({ filename, content }) => ({ filename, content })),
});

const LEAN = {
  skipHtmlToText: true,
  skipTextToHtml: true,
  skipTextLinks: true,
  skipImageLinks: true,
};

/** Each gives the subject, addresses, date, text, HTML and decoded attachments. */
const PARSERS = {
  partwise(bytes) {
    const { subject, from, to, date, text, html, attachments } = parse(bytes);
    return date && pick(subject, from[0], to, text, html, attachments);
  },
  async "postal-mime"(bytes) {
    const { subject, from, to, date, text, html, attachments } = await PostalMime.parse(bytes);
    return date && pick(subject, from, to, text, html, attachments);
  },
  ...inBothSettings("mailparser", LEAN, (options) => async (bytes) => {
    const { subject, from, to, date, text, html, attachments } = await simpleParser(bytes, options);
    return date && pick(subject, from.value[0], to.value, text, html, attachments);
  }),
};

/** Parsers differ in the line ends of text, and in the class of content. */
function comparable({ subject, from, to, text, html, attachments }) {
  const lines = (value) => value.replaceAll("\r\n", "\n").trimEnd();
  const people = [from, ...to].map(({ name, address }) => [name, address]);
  const files = attachments.map(({ filename, content }) => [filename, Buffer.from(content)]);
  return [subject, people, lines(text), lines(html), files];
}

function workloads(id, title, attachmentSize, parseTarget, composeTarget) {
  const expectSame = (found, options) => deepStrictEqual(comparable(found), comparable(options));
  const parsing = async () => {
    const options = mail(attachmentSize);
    const bytes = await COMPOSERS.nodemailer(options);
    return Object.entries(PARSERS).map(([name, parser]) => ({
      name,
      run: () => parser(bytes),
      check: async () => expectSame(await parser(bytes), options),
    }));
  };
  const composing = () => {
    const options = mail(attachmentSize);
    return Object.entries(COMPOSERS).map(([name, composer]) => ({
      name,
      run: () => composer(options),
      check: async () => expectSame(await PARSERS["postal-mime"](await composer(options)), options),
    }));
  };
  return [
    { id: `mail-parse-${id}`, title: `email parse: ${title}`, target: parseTarget, setUp: parsing },
    {
      id: `mail-compose-${id}`,
      title: `email compose: ${title}`,
      target: composeTarget,
      setUp: composing,
    },
  ];
}

export default [
  ...workloads("small", "20 KB", 4096, 3, 7),
  ...workloads("large", "10 MiB attachment", 10 * MIB, 15, 2),
];

import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { type Address, type MailOptions, parse, render } from "partwise/rfc5322";
import { expect, test } from "vitest";
import { anyText, runs, stringOf } from "../support/arbitraries.js";
import { bodyTexts, PEOPLE } from "../support/composed-mail.js";
import { expectSample, sample } from "./mail-samples.js";

interface Reading {
  subject: string;
  date: number;
  to: Address[];
  plain?: string;
  html?: string;
  attachments: { filename: string; content: string }[];
  defects: string[];
}

function python<Result>(verb: "read" | "compose", inputs: unknown[]): Result[] {
  const script = fileURLToPath(new URL("mail-python.py", import.meta.url));
  const options = { input: JSON.stringify(inputs), encoding: "utf8", maxBuffer: 2 ** 30 } as const;
  return JSON.parse(execFileSync("python3", [script, verb], options));
}

const base64 = (bytes: Uint8Array) => Buffer.from(bytes).toString("base64");

function read(messages: MailOptions[]): Reading[] {
  const rendered = messages.map((options) => base64(render({ ...PEOPLE, ...options }).bytesSync()));
  return python("read", rendered);
}

/** Python notes the encoded-word `name` on its header, which is there for older readers. */
function defectsOf({ defects }: Reading): string[] {
  return defects.filter((defect) => !NAME_DEFECTS.includes(defect));
}
const NAME_DEFECTS = [
  "encoded word inside quoted string",
  "missing trailing whitespace after encoded-word",
];

test("Python reads a full message with equal values", () => {
  const [found] = read([sample]);
  expect({ ...found, defects: defectsOf(found) }).toEqual({
    subject: sample.subject,
    date: sample.date.getTime() / 1000,
    to: sample.to.map((each) => ({ ...each, group: null })),
    plain: sample.text,
    html: sample.html,
    attachments: sample.attachments.map(({ filename, content }) => ({
      filename,
      content: base64(content),
    })),
    defects: [],
  });
});

test("Python reads any subject and text, with no defect", () => {
  const messages = fc.sample(fc.record({ subject: anyText, text: bodyTexts }), runs(500));
  messages.push({ subject: "x".repeat(1200), text: "x".repeat(1200) });
  read(messages).forEach(({ subject, plain, defects }, index) => {
    const sent = messages[index];
    expect([subject, plain]).toEqual([sent.subject, sent.text.replace(/\r\n?|\n/g, "\r\n")]);
    // It objects to control characters however they are encoded.
    if (!/[\0-\x1f\x7f]/.test(sent.subject)) expect(defects).toEqual([]);
  });
});

test("Python reads any filename that it does not trim", () => {
  const pieces = [..."\"\\;=%*'()<>,:/ aé日😀", "%41", "=?utf-8?Q?a?=", "x".repeat(40)];
  const names = fc.sample(stringOf(pieces), runs(300)).map((name) => `a${name}.bin`);
  const readings = read(names.map((filename) => ({ attachments: [{ filename, content: "a" }] })));
  expect(readings.map(({ attachments }) => attachments[0].filename)).toEqual(names);
  expect(readings.flatMap(defectsOf)).toEqual([]);
});

function readNames(names: string[]): string[][] {
  const readings = read(
    names.map((name) => ({ to: { name, group: [{ name, address: PEOPLE.to }] } })),
  );
  expect(readings.flatMap(({ defects }) => defects)).toEqual([]);
  return readings.map(({ to: [{ name, group }] }) => [name, group!]);
}

test("Python reads a name exactly unless two encoded words must meet", () => {
  const names = [
    'Sales, "North" (EU) <a@example.com> \\',
    "=?utf-8?Q?a?=",
    "Отдел продаж и закупок",
    "Société Générale des Équipements, Département des Achats et de la Sécurité",
    "Department of Very Long Names, ".repeat(10).trim(),
  ];
  expect(readNames(names)).toEqual(names.map((name) => [name, name]));
});

test("where they must, Python at worst doubles a space that is there", () => {
  const name = "Отдел продаж и закупок оборудования ".repeat(5).trim();
  expect(readNames([name])[0].map((found) => found.replaceAll("  ", " "))).toEqual([name, name]);
});

test.for(["7bit", "8bit"])("we read Python's %s mail", (cteType) => {
  const attachments = sample.attachments.map((each) => ({
    ...each,
    content: base64(each.content),
  }));
  const [encoded] = python<string>("compose", [{ ...sample, attachments, cteType }]);
  expectSample(parse(Buffer.from(encoded, "base64")));
});

import { externalBody, joinFragments, splitMessage } from "partwise/mail";
import { type Message, parse, render } from "partwise/rfc5322";
import { crlf, latin1, toLatin1 } from "../../support/bytes.js";
import { outcome } from "../../support/outcome.js";
import { mail } from "../grammar/mail.js";
import { attempt, same, type Target } from "../target.js";

const SEPARATOR = "\f\f";
const textOf = (message: Message) => toLatin1(render(message).bytesSync());

/** The input is several messages. */
export const fragments: Target = {
  generate(random) {
    const lines = mail(random).sent.split(/(?<=\n)/);
    const total = 1 + random.below(3);
    const size = Math.ceil(lines.length / total);
    const each = random.list(total, total, (index) => {
      const type = `Content-Type: message/partial; id="a@b"; number=${index + 1}; total=${total}`;
      return crlf("From: a@example.com", type, "", lines.splice(0, size).join(""));
    });
    return { input: random.shuffled(each).join(SEPARATOR) };
  },
  async check(given) {
    const messages = given.input.split(SEPARATOR).map((text) => parse(latin1(text)));
    const join = (list: Message[]) => attempt(given, (options) => joinFragments(list, options));
    const { value } = await join(messages);
    const reversed = await join(messages.toReversed());
    same(
      "The order changes no message",
      reversed.value && textOf(reversed.value),
      value && textOf(value),
    );
    return value !== undefined;
  },
};

/** The input is any message, which is split. */
export const splitting: Target = {
  generate: (random) => ({ input: mail(random).sent.replace(/[^\x01-\x7f]/g, "x") }),
  async check({ input }) {
    // Empty lines make every input large enough to be cut.
    const padded = parse(latin1(input + "\r\n".repeat(600)));
    const maxBytes = input.length + 600;
    const { value } = await outcome(() => splitMessage(padded, { maxBytes }));
    if (!value) return false;
    same(
      "No fragment is too large",
      value.filter(({ length }) => length! > maxBytes),
      [],
    );
    const joined = joinFragments(value.map((fragment) => parse(fragment.bytesSync())));
    const essence = ({ subject, from, text, attachments }: Message) => [
      ...[subject, from, text?.replaceAll("\r", "")],
      attachments.map(({ filename }) => filename),
    ];
    same("What was split joins to the same message", essence(joined), essence(padded));
    return true;
  },
};

export const externalBodies: Target = {
  generate(random) {
    const access = random.pick([
      'anon-ftp; site="ftp.example.com"; name="a.ps"; mode=image',
      'mail-server; server="list@example.com"',
      'URL; url="https://example.com/\r\n a"',
    ]);
    const general = 'size=1200; permission=read; expiration="Tue, 04 Mar 2025 09:30:00 +0000"';
    const type = `Content-Type: message/external-body; access-type=${access};\r\n ${general}`;
    return {
      input: crlf(
        type,
        "",
        "Content-Type: text/html; charset=utf-8",
        "Content-ID: <a@b>",
        "",
        "get a",
        "",
      ),
    };
  },
  async check(given) {
    const message = parse(latin1(given.input));
    const { value, defects } = await attempt(given, (options) => externalBody(message, options));
    if (!value) return false;
    same("The defects are listed as they were heard", value.defects, defects);
    same("A size is a number", Number.isSafeInteger(value.size ?? 0), true);
    same("A date is a point in time", Number.isNaN(value.expiration?.getTime()), false);
    return true;
  },
};

import { parse } from "partwise/rfc5322";
import { checkAnswerable } from "../../support/answers.js";
import { latin1 } from "../../support/bytes.js";
import { mail } from "../grammar/mail.js";
import { attempt, type Target } from "../target.js";

const THREAD = [
  "Reply-To: Desk <desk@example.org>, ME@example.com\r\n",
  'References: <1@example.org> <"a b"@example.org>\r\n',
  "In-Reply-To: <2@[192.0.2.1]>\r\n",
  "Bcc: hidden@example.org\r\n",
  "Subject: [list] Re: AW: =?utf-8?q?a=0D=0Ab?=\r\n",
];

const RELATED =
  "From: a@example.org\r\nContent-Type: multipart/related; boundary=b\r\n\r\n" +
  '--b\r\nContent-Type: text/html\r\n\r\n<body background=cid:a%40b><img src="cid:a@b"></body>\r\n' +
  "--b\r\nContent-Type: image/png; name=a.png\r\nContent-ID: <a@b>\r\n\r\npng\r\n" +
  "--b\r\nContent-Type: text/calendar; method=REQUEST\r\n\r\nMETHOD:CANCEL\r\n--b--\r\n";

/** Any message that parses can be answered. */
export const answers: Target = {
  generate(random) {
    const headers = random.list(0, 3, () => random.pick(THREAD)).join("");
    return { input: headers + (random.oneIn(4) ? RELATED : mail(random).sent) };
  },
  async check(given) {
    const { value } = await attempt(given, (options) => parse(latin1(given.input), options));
    if (value) checkAnswerable(value);
    return value !== undefined;
  },
};

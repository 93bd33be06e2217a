import { compile } from "html-to-text";
import { displayHtml, reply } from "partwise/mail";
import { parse, render } from "partwise/rfc5322";
import sanitize from "sanitize-html";
import { expect, test } from "vitest";
import { ME, received, send } from "../support/answers.js";

test("html-to-text with a depth limit quotes HTML of any depth", () => {
  const htmlToText = compile({ limits: { maxDepth: 200 } });
  const message = received(["Content-Type: text/html"], `<p>One</p>${"<div>".repeat(20_000)}`);
  expect(reply(message, { from: ME, text: "Yes.", htmlToText }).text).toContain("\n> One\n");
});

test("plain text keeps its lines and its brackets through sanitize-html", () => {
  const message = received([], "a <script>\r\n  b");
  expect(sanitize(displayHtml(message))).toBe("<pre>a &lt;script&gt;\r\n  b</pre>");
});

test("sanitize-html keeps the original inside its quotation, with only the images that stay", () => {
  const html =
    '</blockquote><style>p{display:none}</style><img src="cid:kept"><p style="x:url(cid:gone)">Hi';
  const attachments = ["kept", "gone"].map((cid) => ({ cid, filename: "a.png", content: cid }));
  const message = parse(render({ from: "ada@example.org", html, attachments }).bytesSync());
  const policy = { allowedTags: ["p", "img"], allowedSchemesByTag: { img: ["cid"] } };
  const sanitizeHtml = (original: string) => sanitize(original, policy);
  const sent = send(reply(message, { from: ME, html: "<p>Yes.</p>", sanitizeHtml }));
  expect(sent.html).toContain('"cite">\r\n<img src="cid:kept" /><p>Hi</p>\r\n</blockquote>');
  expect(sent.attachments.map(({ contentId }) => contentId)).toEqual(["kept"]);
});

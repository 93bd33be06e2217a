import fc from "fast-check";
import { displayHtml } from "partwise/mail";
import { type Entity, Multipart, Part } from "partwise/rfc2046";
import { parse, render } from "partwise/rfc5322";
import { expect, test, vi } from "vitest";
import { received } from "../../support/answers.js";
import { runs } from "../../support/arbitraries.js";
import { bodyTexts } from "../../support/composed-mail.js";
import { thrown } from "../../support/errors.js";

const text = (content: string) => new Part(content);
const html = (content: string) => new Part(content, { contentType: "text/html" });
const of = (subtype: string, ...parts: Entity[]) => new Multipart(subtype, parts);
const file = (id: string, contentType = "image/png", content = "png") =>
  new Part(content, { contentType, headers: { "Content-ID": `<${id}>` } });
const messageOf = (root: Entity) => parse(render({ root }).bytesSync());
const pre = (content: string) => `<pre style="white-space: pre-wrap">${content}</pre>`;
const PNG = "data:image/png;base64,cG5n";

test.for<[Entity, string[]]>([
  [text("<b> & \"'"), [pre("&lt;b&gt; &amp; &quot;&#39;")]],
  [of("alternative", text("a"), html("<p>b")), ["<p>b"]],
  [of("alternative", text("a"), html("<html><body> </body></html>")), [pre("a")]],
  [
    of("mixed", text("a"), of("alternative", text("x"), html("b")), file("1"), text("c")),
    [pre("a"), "b", pre("c")],
  ],
  [of("alternative", text("x"), of("mixed", html("a"), text("b"))), ["a", pre("b")]],
  [of("mixed", text("a"), new Part("x", { disposition: "attachment" })), [pre("a")]],
  [new Part("a \r\nb", { contentType: "text/plain; format=flowed" }), [pre("a b")]],
  [file("1"), []],
])("tree %# shows its inline parts in order", ([root, pieces]) => {
  expect(displayHtml(messageOf(root))).toBe(pieces.join("\n"));
});

test("a uuencoded file is not shown as text", () => {
  const message = received([], "See:\r\nbegin 644 a.txt\r\n#86)C\r\n`\r\nend\r\n");
  expect(displayHtml(message)).toBe(pre(message.text!));
  expect(message.text).not.toContain("begin");
});

test.for([
  ['<img src="cid:a@b">', `<img src="${PNG}">`],
  ["<img SRC = 'CID:a%40b'>", `<img SRC = '${PNG}'>`],
  ["<td background=cid:a@b>", `<td background="${PNG}">`],
  ['<img srcset="cid:a@b 1x,cid:a@b 2x">', `<img srcset="${PNG} 1x,${PNG} 2x">`],
  ['<p style="x:url(&quot;cid:a@b&quot;)">', `<p style="x:url(&quot;${PNG}&quot;)">`],
  ["<style>p{x:url( cid:a@b )}</style>", `<style>p{x:url( ${PNG} )}</style>`],
  ['<img src="cid:50%41 &amp; (x)">', `<img src="${PNG}">`],
  ['<img src="cid:untyped">', `<img src="${PNG}">`],
  ...['<img src="cid:missing">', '<a href="cid:page">', "Write cid:a@b."].map((same) => [
    same,
    same,
  ]),
])("%s becomes %s", ([source, expected]) => {
  const files = [
    ...[file("a@b"), file("50%41 & (x)"), file("page", "application/xhtml+xml")],
    file("untyped", "application/octet-stream; name=a.png"),
  ];
  expect(displayHtml(messageOf(of("related", html(source), ...files)))).toBe(expected);
});

test("cidUrl is asked once for each part, and its URL stays inside the attribute", () => {
  const source = "<img src=cid:a><img src='cid:a'><img src=cid:b>";
  const cidUrl = vi.fn(({ contentId }) => (contentId === "a" ? `/f?n="x' y>&z` : undefined));
  const url = "/f?n=%22x%27%20y%3E&amp;z";
  expect(
    displayHtml(messageOf(of("related", html(source), file("a"), file("b"))), { cidUrl }),
  ).toBe(`<img src="${url}"><img src='${url}'><img src=cid:b>`);
  expect(cidUrl).toHaveBeenCalledTimes(2);
});

test("an image that is shown over and over counts against memoryBytes each time", () => {
  const image = file("a", "image/png", "x".repeat(100_000));
  const message = messageOf(of("related", html("<img src=cid:a>".repeat(5000)), image));
  expect(thrown(() => displayHtml(message), "limit-exceeded").limit).toBe("memoryBytes");
  const limits = { memoryBytes: 9999 };
  thrown(() => displayHtml(message, { cidUrl: () => "/a", limits }), "limit-exceeded");
});

test("any plain text is shown as the reader reads it, with no markup of its own", () => {
  const texts = fc.tuple(bodyTexts, fc.constantFrom("</pre>", "&lt;", "<img src=cid:a>"));
  const property = fc.property(texts, (pieces) => {
    const message = parse(render({ text: pieces.join("") }).bytesSync());
    const inner = /^<pre [^>]*>\n?([^<>]*)<\/pre>$/.exec(displayHtml(message))![1];
    const characters = { amp: "&", lt: "<", gt: ">", quot: '"', "#39": "'" };
    expect(inner.replace(/&(#?\w+);/g, (_, name) => characters[name])).toBe(message.text);
  });
  fc.assert(property, runs(100));
});

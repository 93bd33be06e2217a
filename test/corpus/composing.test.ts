import { readdirSync } from "node:fs";
import type { Entity } from "partwise/rfc2046";
import { parse, render } from "partwise/rfc5322";
import { describe, expect, test } from "vitest";
import { toLatin1 } from "../support/bytes.js";
import { compose } from "../support/composed-mail.js";
import { corpusFile, corpusPath, hasCorpus } from "../support/corpus.js";
import { thrown } from "../support/errors.js";

const names = hasCorpus
  ? readdirSync(corpusPath("mail"), { recursive: true, encoding: "utf8" })
  : [];
const lines = (text = "") => text.replace(/\r\n?/g, "\n");

function signsBinary(entity: Entity): boolean {
  const isBinary = ({ headers }: Entity) => headers.get("content-transfer-encoding") === "binary";
  return entity.contentType.subtype === "signed" && [...entity.walk()].some(isBinary);
}

describe.skipIf(!hasCorpus)("the mail corpus", () => {
  test.for(names.filter((name) => /\.(eml|txt)$/.test(name)))(
    "the body and the attachments of %s can be sent again",
    async (name) => {
      const old = parse(corpusFile("mail", name));
      if ([...old.root.walk()].some(signsBinary)) {
        expect(thrown(() => render({ root: old.root })).message).toContain("signature");
      } else {
        const { text, html } = (await compose({ root: old.root }, 998)).message;
        expect([lines(text), lines(html)]).toEqual([lines(old.text), lines(old.html)]);
      }

      const sent = await compose({ text: "Hi", attachments: old.attachments }, 998);
      expect(sent.message.attachments).toHaveLength(old.attachments.length);
      old.attachments.forEach(({ content, contentType }, index) => {
        const same = contentType.type === "message" ? lines : String;
        expect(same(toLatin1(sent.message.attachments[index].content))).toBe(
          same(toLatin1(content)),
        );
      });
    },
  );
});

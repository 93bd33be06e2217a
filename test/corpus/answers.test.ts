import { readdirSync } from "node:fs";
import { parse } from "partwise/rfc5322";
import { describe, test } from "vitest";
import { checkAnswerable } from "../support/answers.js";
import { corpusFile, corpusPath, hasCorpus } from "../support/corpus.js";

describe.skipIf(!hasCorpus)("the mail corpus", () => {
  const names = hasCorpus ? readdirSync(corpusPath("mail"), { recursive: true }).map(String) : [];
  test.for(names.filter((name) => /\.(eml|txt)$/.test(name)))("%s can be answered", (name) =>
    checkAnswerable(parse(corpusFile("mail", name))),
  );
});

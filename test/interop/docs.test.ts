import { test } from "vitest";
import { checkSnippet, needsInterop, readSnippets } from "../docs/snippet.js";

const snippets = (await readSnippets()).filter(needsInterop);

test.for(snippets)("the code at $place prints what its comments say", ({ code }) =>
  checkSnippet(code),
);

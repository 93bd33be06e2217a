import { expect, test } from "vitest";
import { entity, multipart, plain } from "../rfc5322/samples.js";
import { extract } from "./run.js";

const HEAD = "From: a@example.com\r\nSubject: Notes\r\n";
const TEXT = plain("before\r\nbegin 644 ../a.txt\r\n#86)C\r\n`\r\nend\r\nafter");

test.each([TEXT, multipart("mixed", TEXT)])("a uuencoded file is saved (%#)", async (body) => {
  expect((await extract(HEAD + body)).files).toEqual({ "a.txt": "abc" });
  expect((await extract(HEAD + body, "--all")).files).toEqual({
    "part-1.txt": "before\r\n",
    "a.txt": "abc",
    "part-3.txt": "after",
  });
});

test("named text before the body is saved as the file that it is", async () => {
  const named = entity("Content-Type: text/plain; name=a.txt", "abc");
  const { files } = await extract(HEAD + multipart("mixed", named, plain("body")));
  expect(files).toEqual({ "a.txt": "abc" });
});

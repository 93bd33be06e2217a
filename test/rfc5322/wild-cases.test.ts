import { expect, test } from "vitest";
import { latin1 } from "../support/bytes.js";
import { expectAgreement } from "./samples.js";
import cases from "./wild-cases.json" with { type: "json" };

// The expected values are model-labelled.
test.each(cases)("sent by real mailers: $name", async ({ message, expect: expected }) => {
  const parsed = await expectAgreement(latin1(message));
  const { textHas, defectMentions, ...fields } = expected;
  expect({
    ...parsed.toJSON(),
    date: parsed.date?.toISOString(),
    filenames: parsed.attachments.map(({ filename }) => filename),
    hasDefects: parsed.defects.length > 0,
  }).toMatchObject({ hasDefects: true, ...fields });
  if (textHas) expect(parsed.text).toContain(textHas);
  if (defectMentions) {
    expect(parsed.defects.map((defect) => defect.message).join()).toMatch(RegExp(defectMentions));
  }
});

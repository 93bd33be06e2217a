import fc from "fast-check";
import { Form, FormFile, parse, parseStream, read, render } from "partwise/rfc7578";
import { expect, test } from "vitest";
import { anyText, chunkSizes, runs, tightLimits } from "../support/arbitraries.js";
import { latin1, toLatin1 } from "../support/bytes.js";
import { damagedForms, describeEntries, describeForm, FORM, forms } from "../support/forms.js";
import { outcome } from "../support/outcome.js";
import { chunks, collect } from "../support/streams.js";

const contentType = FORM;

test("a rendered form has its length, and parses to the same entries without defects", async () => {
  await fc.assert(
    fc.asyncProperty(forms, fc.constantFrom("b0", undefined), async (form, boundary) => {
      const body = render(form, { boundary });
      const bytes = await collect(body);
      expect(body.length).toBe(bytes.length);
      const result = parse(bytes, { contentType: body.contentType, strict: true });
      expect(describeForm(result)).toEqual(describeForm(form));
      for (const { name } of form.entries) expect(result.getAll(name)).toEqual(form.getAll(name));
    }),
    runs(200),
  );
});

test("backslash escaping carries every name without a line break", () => {
  const name = anyText.map((text) => text.replace(/[\r\n]/g, "%22") || "a");
  fc.assert(
    fc.property(name, name, (name, filename) => {
      const body = render([new FormFile({ name, filename, content: "" })], { escape: "backslash" });
      const form = parse(body.bytesSync(), {
        contentType: body.contentType,
        escape: "backslash",
        strict: true,
      });
      expect(form.entries).toMatchObject([{ name, filename }]);
    }),
    runs(200),
  );
});

test("whatever parses renders byte for byte, and its entries mean the same in a new form", async () => {
  const meaning = (form: Form) =>
    form.entries.map((entry) =>
      entry.kind === "field"
        ? [entry.name, entry.value]
        : [entry.name, entry.filename, toLatin1(entry.content as Uint8Array)],
    );
  await fc.assert(
    fc.asyncProperty(damagedForms, async (body) => {
      const { value: form } = await outcome(() => parse(latin1(body), { contentType }));
      fc.pre(form !== undefined);
      expect(toLatin1(render(form!).bytesSync())).toBe(body);
      expect(meaning(await read(render(new Form(form!.entries))))).toEqual(meaning(form!));
    }),
    runs(200),
  );
});

test("parse, read and parseStream give the same entries, defects and error for any chunks", async () => {
  await fc.assert(
    fc.asyncProperty(damagedForms, chunkSizes, tightLimits, async (body, sizes, limits) => {
      const bytes = latin1(body);
      const pieces = chunks(bytes, sizes);
      const options = { contentType, limits };
      const whole = await outcome((onDefect) =>
        describeForm(parse(bytes, { ...options, onDefect })),
      );
      expect(
        await outcome((onDefect) => read(pieces, { ...options, onDefect }).then(describeForm)),
      ).toEqual(whole);
      expect(
        await outcome((onDefect) => describeEntries(parseStream(pieces, { ...options, onDefect }))),
      ).toEqual(whole);
    }),
    runs(500),
  );
});

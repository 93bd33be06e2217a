import { expect, test } from "vitest";
import { runs } from "../support/arbitraries.js";
import { fuzz, TARGETS } from "./fuzzer.js";
import type { Target } from "./target.js";

test.for(Object.keys(TARGETS))("mutants of %s break no rule, and many parse", async (name) => {
  const { numRuns } = runs(150);
  const { findings, parsed } = await fuzz(name, 1, numRuns);
  expect(findings).toEqual([]);
  expect(parsed).toBeGreaterThan(numRuns / 5);
});

test("a fault is found, and its input is cut down to the cause", async () => {
  const faulty: Target = {
    generate: () => ({ input: "text/plain; charset=utf-8" }),
    async check({ input }) {
      if (input.includes("\r")) throw new TypeError("Planted.");
      return true;
    },
  };
  const { findings } = await fuzz("faulty", 1, 200, faulty);
  expect(findings).toMatchObject([{ given: { input: "\r" }, error: { message: "Planted." } }]);
});

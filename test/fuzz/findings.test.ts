import { parse, render } from "partwise/rfc5322";
import { expect, test } from "vitest";
import { codes } from "../support/outcome.js";

test.for(["a@[1..2]", "a@[.1.]"])(
  "the dots in the domain literal of %s are no defect",
  (address) => {
    const sent = render({ to: { address } }).bytesSync();
    expect(parse(sent, { strict: true }).to).toEqual([{ name: "", address }]);
  },
);

test.for(["a..b@[1]", "a.@[1]"])("those in the local part of %s still are", (address) => {
  expect(codes(parse(`To: ${address}\r\n\r\n`).defects)).toEqual(["invalid-address"]);
});

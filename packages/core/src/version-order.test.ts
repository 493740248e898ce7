import fc from "fast-check";
import { expect, test } from "vitest";
import { compareNumerically } from "./version-order.ts";

test("dotted numbers are ordered as a numeric collator orders them", () => {
  const version = fc.array(fc.nat(40), { minLength: 1, maxLength: 4 }).map((parts) => parts.join("."));
  fc.assert(
    fc.property(version, version, (left, right) => {
      expect(compareNumerically(left, right)).toBe(left.localeCompare(right, "en", { numeric: true }));
    }),
  );
});

test("a suffix or a prefix does not disturb the numbers", () => {
  const ordered = ["5.4.0-216-generic", "5.11", "5.11.2-arch1", "6.1", "GLIBC_2.9", "GLIBC_2.17"];
  expect(ordered.toReversed().sort(compareNumerically)).toEqual(ordered);
});

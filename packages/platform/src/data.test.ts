import { readdirSync, readFileSync } from "node:fs";
import { shippedPath } from "@crossbake/core";
import { Ajv } from "ajv";
import { expect, test } from "vitest";

const read = (name) => JSON.parse(readFileSync(shippedPath("platforms", name), "utf8"));
const tables = readdirSync(shippedPath("platforms")).filter((name) => /(?<!\.schema)\.json$/.test(name));

test.each(tables)("platforms/%s follows its schema", (name) => {
  const validate = new Ajv({ allErrors: true }).compile(read(name.replace(/json$/, "schema.json")));
  validate(read(name));
  expect(validate.errors).toBeNull();
  expect(validate({ ...read(name), stray: 1 })).toBe(false);
});

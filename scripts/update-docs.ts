// `npm run docs` brings the generated tables of docs/ up to date.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { shippedPath } from "@crossbake/core";
import { withCurrentTables } from "./doc-tables.ts";

for (const name of readdirSync(shippedPath("docs"))) {
  const file = shippedPath("docs", name);
  writeFileSync(file, withCurrentTables(readFileSync(file, "utf8")));
}

import { shippedPath } from "@crossbake/core";
import floors from "./floors.json" with { type: "json" };
import { importViolations } from "./import-rules.ts";

const violations = importViolations(shippedPath("packages"), floors);
if (violations.length > 0) {
  console.error(`Imports must point down the floors of scripts/floors.json:\n  ${violations.join("\n  ")}`);
  process.exitCode = 1;
}

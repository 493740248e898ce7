import { defineConfig } from "vitest/config";

const MINUTE = 60_000;
// A cold store bootstraps shards inside whichever test asks first.
const PATIENT = { testTimeout: 30 * MINUTE, hookTimeout: 30 * MINUTE };

export default defineConfig({
  test: {
    globalSetup: ["packages/recipe/scripts/compile-validator.ts"],
    // Most of the time goes into other processes, so even a small machine can run two files at once.
    maxWorkers: 2,
    // A test that needs Julia's registry serves one.
    env: { CROSSBAKE_JULIA_REGISTRY: "none" },
    projects: [
      { test: { name: "unit", include: ["{packages,scripts}/**/*.test.ts"], testTimeout: 2 * MINUTE } },
      { test: { name: "e2e", include: ["test/*.test.ts"], ...PATIENT } },
      { test: { name: "full", include: ["test/full/*.test.ts"], ...PATIENT } },
    ],
  },
});

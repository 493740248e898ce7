/** For fast-check: the same few cases in every run, unless `npm run fuzz` asks for many new ones. */
export const SEEDED = process.env.CROSSBAKE_FUZZ_RUNS
  ? { numRuns: Number(process.env.CROSSBAKE_FUZZ_RUNS) }
  : { seed: 2026, numRuns: 150 };

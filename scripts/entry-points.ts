/** What users import, from `dist/<name>.js`. Each also needs its line under `exports` in package.json. */
export const LIBRARY_ENTRIES: Record<string, string> = {
  index: "packages/api/src/index.ts",
  provider: "packages/api/src/provider.ts",
  sandbox: "packages/api/src/sandbox.ts",
};

/** What users import, from `dist/<name>.js`. Each also needs its line under `exports` in package.json. */
export const LIBRARY_ENTRIES: Record<string, string> = {
  index: "packages/api/src/index.ts",
  provider: "packages/api/src/provider.ts",
  sandbox: "packages/api/src/sandbox.ts",
};

/** What Node starts. These get no type declarations. */
export const PROGRAM_ENTRIES: Record<string, string> = {
  cli: "packages/cli/src/main.ts",
  guest: "packages/delegate/src/guest.ts",
};

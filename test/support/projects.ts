import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { crossbake, folderWith } from "./cli.ts";

export const MIT = "Permission is hereby granted, free of charge, to any person\n";

/** A project's folder, with a licence. */
export const projectWith = (files) => folderWith({ LICENSE: MIT, ...files });

/** Runs `crossbake init --yes`. */
export async function tryInit(source, options) {
  const folder = folderWith();
  return { folder, ...(await crossbake(["init", source, "--yes", "--out", folder, "--json"], options)) };
}

/** The same where it has to succeed. Gives the recipe's folder and text. */
export async function init(source, options) {
  const { folder, json } = await tryInit(source, options);
  expect(json.error).toBeUndefined();
  return { folder, text: readFileSync(join(folder, "build_tarballs.ts"), "utf8") };
}

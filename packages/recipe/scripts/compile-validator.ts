import { mkdir, readFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { writeFileAtomically } from "@crossbake/core";
import { Ajv } from "ajv";
import standalone from "ajv/dist/standalone/index.js";

const PACKAGE = fileURLToPath(new URL("..", import.meta.url));

/** Turns the recipe schema into plain code, so that ajv is not loaded at run time. */
export default async function compileValidator(): Promise<void> {
  const ajv = new Ajv({
    allErrors: true,
    verbose: true,
    discriminator: true,
    allowUnionTypes: true,
    // Editors show this keyword's text when a pattern fails, and so do we.
    keywords: ["patternErrorMessage"],
    code: { source: true, esm: true },
  });
  const schema = JSON.parse(await readFile(join(PACKAGE, "recipe.schema.json"), "utf8"));
  const code = standalone(ajv, ajv.compile(schema));
  if (code.includes("require(")) throw new Error("The recipe schema uses a keyword that needs ajv at run time.");
  const output = join(PACKAGE, "generated", "validate-recipe.js");
  await mkdir(dirname(output), { recursive: true });
  await writeFileAtomically(output, code);
}

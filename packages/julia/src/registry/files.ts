import { CrossbakeError, messageOf } from "@crossbake/core";
import { parse } from "smol-toml";

/** The folders in which a registry may keep a package. New ones go into the first. */
export function registryFoldersOf(name: string): string[] {
  const plain = `${name.charAt(0).toUpperCase()}/${name}`;
  return name.endsWith("_jll") ? [`jll/${plain}`, plain] : [plain];
}

export function parseToml(text: string, label: string): Record<string, unknown> {
  try {
    return parse(text);
  } catch (error) {
    throw badRegistryFile(label, `is not TOML: ${messageOf(error).split("\n")[0]}`);
  }
}

/** The sections of a file that holds nothing else, such as `Versions.toml` or `Compat.toml`. */
export function parseSections<Entry>(text: string, label: string): Record<string, Record<string, Entry>> {
  const file = parseToml(text, label);
  const stray = Object.keys(file).find((key) => typeof file[key] !== "object" || Array.isArray(file[key]));
  if (stray !== undefined) throw badRegistryFile(label, `has ${stray} outside a section`);
  return file as Record<string, Record<string, Entry>>;
}

export function badRegistryFile(label: string, problem: string): CrossbakeError {
  return new CrossbakeError("bad-registry", `${label} ${problem}.`, {
    hint: "Check that CROSSBAKE_JULIA_REGISTRY names a Julia registry, or set it to none.",
    kind: "usage",
  });
}

import { CrossbakeError, messageOf, readUserText, unlessMissing } from "@crossbake/core";

export type TomlTable = Record<string, unknown>;

/** Undefined where there is no such file. `label` is what messages call it. */
export async function readToml(file: string, label = file): Promise<TomlTable | undefined> {
  const text = await unlessMissing(readUserText(file));
  if (text === undefined) return undefined;
  const { parse } = await import("smol-toml");
  try {
    return parse(text);
  } catch (cause) {
    // The rest of the parser's message quotes the file, which may hold a token.
    const line = cause instanceof Error && "line" in cause ? `:${cause.line}` : "";
    throw new CrossbakeError("bad-toml", `${label}${line} cannot be read. ${messageOf(cause).split("\n")[0]}.`, {
      hint: "Mend the file.",
      kind: "usage",
    });
  }
}

export function tableOf(value: unknown): TomlTable {
  return typeof value === "object" && value !== null ? (value as TomlTable) : {};
}

export function textOf(value: unknown): string | undefined {
  return typeof value === "string" ? value : undefined;
}

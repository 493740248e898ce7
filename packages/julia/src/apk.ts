import { readFileSync } from "node:fs";
import { shippedPath } from "@crossbake/core";

const TABLE = "packages/toolchain/shell/alpine-packages.txt";
const COMMAND = /^[^#\n]*?\bapk[ \t]+(?:-\S+[ \t]+)*add[ \t]+([^\n;&|#)<>]*)/gm;

let table: Map<string, string[]> | undefined;

/** The Debian packages that stand for what a script's `apk add` names, beyond those that every root has. */
export function hostToolsOf(script: string): string[] {
  const commands = script
    .replaceAll("\\\n", " ")
    .replace(/&&|;/g, (mark, at: number, text: string) =>
      text.slice(text.lastIndexOf("\n", at) + 1, at).includes("#") ? mark : "\n",
    );
  const names = [...commands.matchAll(COMMAND)].flatMap(([, words = ""]) => words.split(/\s+/));
  return [...new Set(names.flatMap((word) => debianPackagesOf(word.replace(/["']|[=~].*/g, ""))))].sort();
}

function debianPackagesOf(name: string): string[] {
  table ??= new Map(
    readFileSync(shippedPath(TABLE), "utf8")
      .split("\n")
      .filter((line) => /^\w/.test(line))
      .map((line) => line.split(" "))
      .map(([alpine = "", ...debian]) => [alpine, debian]),
  );
  return table.get(name) ?? [];
}

import {
  isConcrete,
  microarchitecturesFor,
  parsePlatformList,
  supportedPlatforms,
  targetOf,
  triplet,
} from "@crossbake/platform";
import type { Command } from "commander";
import { printJson, printTable } from "../output.ts";

export function register(program: Command): void {
  program
    .command("platforms")
    .description("list the platforms that can be built")
    .argument("[triplets...]", "show only these: triplets, globs, host or all")
    .option("--json", "print one JSON document")
    .action(list);
}

function list(words: string[], { json }: { json?: boolean }): void {
  const platforms =
    words.length > 0 ? parsePlatformList(words, supportedPlatforms()) : supportedPlatforms({ all: true });
  const rows = platforms.filter(isConcrete).map((platform) => {
    const { compiler, floor, extra = false } = targetOf(platform);
    const microarchitectures = microarchitecturesFor(platform).map(({ name }) => name);
    return { triplet: triplet(platform), ...platform, compiler, floor, microarchitectures, extra };
  });
  if (json) {
    // `platforms` is what the same words, or none, would build.
    const listed = rows.filter(({ extra }) => words.length > 0 || !extra);
    printJson({ ok: true, platforms: listed, extraPlatforms: rows.filter((row) => !listed.includes(row)) });
  } else {
    printTable(
      rows.map(({ triplet, compiler, tags, os, floor, extra }) => [
        triplet,
        compiler,
        `${tags.libc ?? os} ${floor} and later`,
        extra ? "only when named, or with all" : "",
      ]),
    );
  }
}

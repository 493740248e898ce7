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
    .argument("[triplets...]", "show only these: triplets, globs or host")
    .option("--json", "print one JSON document")
    .action(list);
}

function list(words: string[], { json }: { json?: boolean }): void {
  const platforms = words.length > 0 ? parsePlatformList(words, supportedPlatforms()) : supportedPlatforms();
  const rows = platforms.filter(isConcrete).map((platform) => {
    const { compiler, floor } = targetOf(platform);
    const microarchitectures = microarchitecturesFor(platform).map(({ name }) => name);
    return { triplet: triplet(platform), ...platform, compiler, floor, microarchitectures };
  });
  if (json) printJson({ ok: true, platforms: rows });
  else {
    printTable(
      rows.map(({ triplet, compiler, tags, os, floor }) => [
        triplet,
        compiler,
        `${tags.libc ?? os} ${floor} and later`,
      ]),
    );
  }
}

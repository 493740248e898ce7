import { CrossbakeError } from "@crossbake/core";
import table from "../../../platforms/microarchitectures.json" with { type: "json" };
import { baseTriplet } from "./triplet.ts";
import type { Arch, ConcretePlatform } from "./types.ts";

export interface Microarchitecture {
  readonly name: string;
  readonly clangFlags: readonly string[];
  readonly gccFlags: readonly string[];
  /** As Linux lists them for a processor that has it. */
  readonly features: readonly string[];
}

const TABLE: Record<
  Arch,
  { name: string; flags: string[]; clangFlags?: string[]; features?: string[]; systems?: string[] }[]
> = table;

export function allMicroarchitectureNames(): string[] {
  return Object.values(TABLE).flatMap((rows) => rows.map(({ name }) => name));
}

/** The values that the platform's `march` tag can take, the baseline first. */
export function microarchitecturesFor({ arch, os, tags }: ConcretePlatform): Microarchitecture[] {
  return TABLE[arch]
    .filter(({ systems }) => systems?.includes(tags.libc ?? os) ?? true)
    .map(({ name, flags, clangFlags = flags, features = [] }) => ({ name, clangFlags, gccFlags: flags, features }));
}

/** What the platform's `march` tag names, or the baseline where it has none. */
export function microarchitectureOf(platform: ConcretePlatform): Microarchitecture {
  const { march } = platform.tags;
  const choices = microarchitecturesFor(platform);
  const found = choices.find(({ name }) => march === undefined || name === march);
  if (found) return found;
  throw new CrossbakeError("unknown-microarchitecture", `${baseTriplet(platform)} has no microarchitecture ${march}.`, {
    hint: `Use one of ${choices.map(({ name }) => name).join(", ")}.`,
    kind: "usage",
  });
}

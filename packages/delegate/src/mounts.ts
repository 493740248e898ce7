import { existsSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { CrossbakeError } from "@crossbake/core";
import { toGuest } from "./paths.ts";

/** A mount in one of these places would hide the Linux side's own files. */
const RESERVED = /^\/(bin|etc|lib|lib64|usr|usr\/bin|(crossbake|dev|proc|sys)(\/.*)?)?$/;

/** Absolute paths of the host. */
export interface Access {
  reads: readonly string[];
  writes: readonly string[];
}

export interface Mount {
  source: string;
  target: string;
  writable: boolean;
}

/** The fewest mounts that give this access, each after those that it lies in. What is absent stays absent. */
export function mountsFor({ reads, writes }: Access): Mount[] {
  const wanted = [writes, reads].flatMap((paths) =>
    paths.filter(existsSync).flatMap((path) => {
      const real = realpathSync(path);
      return [path, real].map((place) => ({ place, real, writable: paths === writes }));
    }),
  );
  const kept: typeof wanted = [];
  for (const mount of wanted.sort((left, right) => left.place.length - right.place.length)) {
    const outer = kept.findLast(({ place }) => isWithin(mount.place, place));
    // Where the way to it leads through a link of the outer mount, the real place serves.
    const isDirect = outer && join(outer.real, relative(outer.place, mount.place)) === mount.real;
    if (!outer || (isDirect && mount.writable && !outer.writable)) kept.push(mount);
  }
  return kept.map(({ place, real, writable }) => ({ source: real, target: checkedTarget(place), writable }));
}

export function isWithin(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** The nearest path called `name` in `folder` or above it. */
export function findAbove(folder: string, name: string): string | undefined {
  if (existsSync(join(folder, name))) return join(folder, name);
  return dirname(folder) === folder ? undefined : findAbove(dirname(folder), name);
}

function checkedTarget(path: string): string {
  const target = toGuest(path);
  if (!RESERVED.test(target) || target.startsWith("/dev/shm/")) return target;
  throw new CrossbakeError("unreachable-path", `${path} cannot be shown to the Linux side, which has its own.`, {
    hint: "Keep recipes, sources and outputs in a folder of their own.",
    kind: "usage",
  });
}

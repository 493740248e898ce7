import type { Check } from "../check.ts";
import { isRelativeRpath, linksOf, ownFoldersFirst, rpathTo } from "../linkage.ts";
import { SANDBOX_PATH, withinPrefix } from "../workspace.ts";

export const rpath: Check = {
  name: "rpath",
  severity: "error",
  finds:
    "An rpath or load command that names the sandbox or the current folder, or that misses a library in the prefix",
  mends: "Writes it relative to the file, or removes it. Puts the package's own folders first",
  remedy: "Link with an rpath that starts with $ORIGIN, or with @loader_path on macOS.",
  *run(subject) {
    for (const binary of subject.binaries) {
      const { path, image } = binary;
      for (const entry of new Set(image.rpaths.filter((entry) => !isRelativeRpath(entry)))) {
        const inside = withinPrefix(entry);
        if (isOutside(entry)) {
          yield { path, message: `It looks for libraries in ${entry}, outside the package.`, severity: "warning" };
          continue;
        }
        const addRpaths = inside === undefined ? [] : [rpathTo(binary, inside)];
        const fault = entry.startsWith("/") ? "exists only during the build" : "depends on the current folder";
        const message = `Its rpath ${JSON.stringify(entry)} ${fault}.`;
        yield { path, message, repair: { type: "edit", dropRpaths: [entry], addRpaths } };
      }
      const lasting = image.rpaths.filter((entry) => isRelativeRpath(entry) || isOutside(entry));
      const ordered = ownFoldersFirst(binary, lasting);
      const early = lasting.find((entry, index) => entry !== ordered[index]);
      if (early !== undefined) {
        // Every edit puts them in order.
        const message = `It looks for libraries in ${early} before the package's own folders.`;
        yield { path, message, severity: "warning", repair: { type: "edit" } };
      }
      for (const { needed, state, rename, rpath, path: place } of linksOf(subject, binary)) {
        if (state !== "mendable") continue;
        yield {
          path,
          message: `It asks for ${needed}, and would not find ${place ?? "the system's"} by that.`,
          repair: { type: "edit", renames: rename ? { [needed]: rename } : {}, addRpaths: rpath ? [rpath] : [] },
        };
      }
    }
  },
};

/** A folder of the user's machine. */
function isOutside(entry: string): boolean {
  return entry.startsWith("/") && !SANDBOX_PATH.test(`${entry}/`) && !entry.startsWith("/tmp/");
}

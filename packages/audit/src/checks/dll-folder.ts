import { type Binary, binariesOf, type Check } from "../check.ts";
import { dllsLoadedBy } from "../dll-search.ts";

export const dllFolder: Check = {
  name: "dll-folder",
  severity: "warning",
  finds: "A DLL in `lib`, where Windows does not look",
  mends: "Moves it to `bin`",
  remedy: "Install DLLs into $libdir, which is bin on Windows.",
  *run(subject) {
    const { tree } = subject;
    const canHoldFiles = (tree.own("bin")?.type ?? "directory") === "directory";
    const inLib = binariesOf(subject, "pe").filter(({ entry }) => entry.folder === "lib");
    const isDll = ({ path, image }: Binary): boolean => image.kind === "library" && /\.dll$/i.test(path);
    const wanted = inLib.filter((binary) => !isDll(binary)).flatMap((binary) => dllsLoadedBy(subject, binary));
    for (const { path, entry } of inLib.filter(isDll)) {
      const to = `bin/${entry.name}`;
      const twin = tree.own(to);
      const isFree = !twin || twin.equals(entry);
      // The copy that an addon or a program beside it needs.
      if (twin && isFree && wanted.some((dll) => dll.path === path)) continue;
      const message = `Windows looks for DLLs in bin${isFree ? "" : ", where another file has this one's name"}.`;
      yield { path, message, repair: isFree && canHoldFiles ? { type: "move", to } : undefined };
    }
  },
};

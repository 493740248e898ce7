import { binariesOf, type Check } from "../check.ts";
import { shortName } from "../linkage.ts";

export const installName: Check = {
  name: "install-name",
  severity: "error",
  finds: "A Mach-O library whose install name is not relative",
  mends: "Sets `@rpath/<name>`",
  remedy: "Link it with -install_name @rpath/NAME.",
  *run(subject) {
    for (const { path, image } of binariesOf(subject, "macho")) {
      const { kind, libraryName: name } = image;
      if (kind !== "library" || name === undefined || name.startsWith("@")) continue;
      const message = `Its install name is ${name}, where programs that link it would look.`;
      yield { path, message, repair: { type: "edit", libraryName: `@rpath/${shortName(name)}` } };
    }
  },
};

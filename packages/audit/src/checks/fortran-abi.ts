import type { Check } from "../check.ts";

const LIBGFORTRAN = /(lib|cb-|libcrossbake-)gfortran(?:\.so\.|\.|-)(\d+)/i;

export const fortranAbi: Check = {
  name: "fortran-abi",
  severity: "error",
  finds: "A user of a libgfortran other than the one that the platform's tag names",
  remedy: "Build platforms from expandGfortranVersions().",
  *run({ platform, binaries }) {
    const tag = platform?.tags.libgfortran_version?.split(".")[0];
    for (const { path, image } of binaries) {
      for (const { name } of image.needed) {
        const [, stem, version] = LIBGFORTRAN.exec(name) ?? [];
        // A runtime that ships with the package needs no tag to be chosen by.
        if (version === undefined || version === tag || (tag === undefined && stem !== "lib")) continue;
        const claim = tag ? `is tagged libgfortran${tag}` : "has no libgfortran tag";
        yield { path, message: `It needs ${name}, and the platform ${claim}.` };
      }
    }
  },
};

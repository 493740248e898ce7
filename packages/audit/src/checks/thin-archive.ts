import { posix } from "node:path";
import { type Check, listed } from "../check.ts";

export const thinArchive: Check = {
  name: "thin-archive",
  severity: "error",
  finds: "A thin archive whose members are not in the package",
  remedy: "Make it without ar's T or --thin, or do not install it. With Meson, give the library `install: true`.",
  *run({ tree }) {
    for (const { path, folder, content } of tree.files) {
      if (content.type !== "thin-archive") continue;
      const absent = content.members.filter((name) => name.startsWith("/") || !tree.resolve(posix.join(folder, name)));
      if (absent.length > 0) yield { path, message: `It is a thin archive, which only points at ${listed(absent)}.` };
    }
  },
};

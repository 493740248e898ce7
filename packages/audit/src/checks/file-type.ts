import type { Check } from "../check.ts";

export const fileType: Check = {
  name: "file-type",
  severity: "error",
  finds: "A socket, FIFO or device, or a name that is not UTF-8",
  remedy: "Remove or rename it at the end of the script.",
  *run({ tree }) {
    for (const { path, type } of tree.entries) {
      if (type === "special")
        yield { path, message: "It is a socket, a FIFO or a device, which a tarball cannot ship." };
      if (type === "unnameable") yield { path, message: "Its name is not UTF-8, and cannot be made on every system." };
    }
  },
};

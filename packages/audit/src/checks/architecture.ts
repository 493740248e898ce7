import type { Machine } from "@crossbake/binary";
import type { Check } from "../check.ts";
import { isSameMachine, machineFor } from "../machine.ts";

const FORMATS = { elf: "ELF", macho: "Mach-O", pe: "PE", wasm: "WebAssembly" };
/** Code for any other, such as a GPU or BPF, is data to the processor, and so is shipped on purpose. */
const PROCESSORS = ["x86_64", "i686", "aarch64", "arm", "powerpc64le", "riscv64", "s390x", "loongarch64"];

export const architecture: Check = {
  name: "architecture",
  severity: "error",
  finds: "A binary, object or static library of another format or processor; any of those in an `any` package",
  remedy: "Build it with $CC and $CXX, not with the host's compiler, and remove files that came prebuilt.",
  *run({ tree, platform }) {
    const wanted = platform && machineFor(platform);
    const isWanted = (machine: Machine): boolean => wanted !== undefined && isSameMachine(machine, wanted);
    // Elsewhere a program runs WebAssembly by itself, on any processor.
    const isData = ({ format }: Machine): boolean => format === "wasm" && wanted?.format !== "wasm";
    for (const { path, content } of tree.files) {
      const images = content.type === "binary" ? content.images.filter(({ kind }) => kind !== "other") : [];
      const machines = content.type === "archive" ? content.machines : images;
      // A fat file needs one right slice.
      if (machines.every(({ format }) => format === "macho") && machines.some(isWanted)) continue;
      const other = machines.find((machine) => !isWanted(machine) && !isData(machine));
      if (!other) continue;
      yield {
        path,
        message: `It holds ${describe(other)} code, in a package for ${wanted ? describe(wanted) : "any platform"}.`,
        severity: PROCESSORS.includes(other.arch) || other.format === "wasm" ? undefined : "warning",
      };
    }
  },
};

function describe({ format, arch }: Machine): string {
  return `${arch} ${FORMATS[format]}`;
}

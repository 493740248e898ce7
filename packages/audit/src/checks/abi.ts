import type { Arch } from "@crossbake/platform";
import { binariesOf, type Check } from "../check.ts";

const HARD_FLOAT = { mask: 0x400, right: [0x400], otherwise: "It is not marked as using ARM's hard-float calls." };

/** The bits of an ELF header's flags that name the calling convention, and their right values. */
const CONVENTIONS: Partial<Record<Arch, typeof HARD_FLOAT>> = {
  armv6l: HARD_FLOAT,
  armv7l: HARD_FLOAT,
  riscv64: { mask: 0x6, right: [0x4], otherwise: "It does not use RISC-V's lp64d calls." },
  loongarch64: { mask: 0x7, right: [0x3], otherwise: "It does not use LoongArch's lp64d calls." },
  powerpc64le: { mask: 0x3, right: [0, 2], otherwise: "It does not use the ELFv2 calls of POWER." },
};

export const abi: Check = {
  name: "abi",
  severity: "error",
  finds: "An ELF file with another calling convention, or of another OS",
  remedy: "Build it with $CC and $CXX, and with no flag that changes the ABI.",
  *run(subject) {
    const { platform } = subject;
    if (!platform) return;
    const convention = CONVENTIONS[platform.arch];
    for (const { path, image } of binariesOf(subject, "elf")) {
      if (convention && !convention.right.includes(image.flags & convention.mask)) {
        yield { path, message: convention.otherwise };
      }
      if (image.freebsd !== (platform.os === "freebsd")) {
        yield { path, message: `It is ${image.freebsd ? "" : "not "}branded for FreeBSD.` };
      }
    }
  },
};

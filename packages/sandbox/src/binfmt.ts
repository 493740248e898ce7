import { resolve } from "node:path";
import { CrossbakeError, shippedPath } from "@crossbake/core";
import type { ForeignArchitecture, SandboxConfig } from "./config.ts";

/** Each architecture's ELF class and machine number. */
const MACHINES: Record<ForeignArchitecture, [elfClass: number, machine: number]> = {
  i686: [1, 3],
  aarch64: [2, 183],
  arm: [1, 40],
  powerpc64le: [2, 21],
  riscv64: [2, 243],
};

/** Words that start a command with a binfmt_misc of its own, which holds the config's emulators. */
export function binfmtLauncher({ emulators = {} }: SandboxConfig): string[] {
  const rules = Object.entries(emulators).map(([name, emulator]) => ruleFor(name, resolve(emulator)));
  if (rules.length === 0) return [];
  const script = shippedPath("packages/sandbox/shell/binfmt.sh");
  return ["unshare", "--user", "--map-root-user", "--mount", "/bin/sh", script, ...rules, "--"];
}

function ruleFor(name: string, emulator: string): string {
  if (!Object.hasOwn(MACHINES, name) || emulator.includes("|")) {
    throw new CrossbakeError("bad-sandbox-config", `${emulator} cannot be the emulator for ${name}.`, {
      hint: `Use a path without "|", for one of ${Object.keys(MACHINES).join(", ")}.`,
      kind: "usage",
    });
  }
  const [elfClass, machine] = MACHINES[name as ForeignArchitecture];
  const magic = [0x7f, 0x45, 0x4c, 0x46, elfClass, 1, 1, ...Array(9).fill(0), 2, 0, machine, 0];
  // Any OS ABI, and both executables (2) and position-independent ones (3).
  const mask = magic.map((_, index) => (index >= 7 && index < 16 ? 0 : index === 16 ? 0xfe : 0xff));
  const escaped = (bytes: number[]): string => bytes.map((byte) => `\\x${byte.toString(16).padStart(2, "0")}`).join("");
  // F opens the emulator now, so that it need not exist inside the sandbox.
  return ["", name, "M", "", escaped(magic), escaped(mask), emulator, "F"].join("|");
}

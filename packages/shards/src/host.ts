import { readFileSync } from "node:fs";
import { CrossbakeError } from "@crossbake/core";

const ARCHITECTURES = ["x86_64", "arm64"];

let isArm: boolean | undefined;

/** Whether the processor is ARM64, though this process may be emulated on it. */
export function isArmHost(): boolean {
  isArm ??= kernelArchitecture().startsWith("aarch64");
  return isArm;
}

/** Whether shards get their ARM64 twins. */
export function wantsArmPrograms(): boolean {
  const setting = process.env.CROSSBAKE_COMPILER_ARCH?.trim();
  if (!setting) return isArmHost();
  if (ARCHITECTURES.includes(setting)) return setting === "arm64";
  throw new CrossbakeError("bad-setting", `CROSSBAKE_COMPILER_ARCH is ${JSON.stringify(setting)}.`, {
    hint: `Use ${ARCHITECTURES.join(" or ")}, or unset it to follow the processor.`,
    kind: "usage",
  });
}

function kernelArchitecture(): string {
  try {
    // An emulator answers `uname` itself, and not this file (Linux 6.1).
    return readFileSync("/proc/sys/kernel/arch", "utf8");
  } catch {
    return process.env.CROSSBAKE_DELEGATE_HOST ?? (process.arch === "arm64" ? "aarch64" : "");
  }
}

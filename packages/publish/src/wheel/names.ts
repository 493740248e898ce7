import type { Published } from "@crossbake/artifact";
import { CrossbakeError } from "@crossbake/core";
import { type ConcretePlatform, targetOf } from "@crossbake/platform";
import taken from "./taken-names.json" with { type: "json" };

const LINUX_ARCHES: Record<string, string> = {
  x86_64: "x86_64",
  i686: "i686",
  aarch64: "aarch64",
  armv7l: "armv7l",
  powerpc64le: "ppc64le",
  riscv64: "riscv64",
  s390x: "s390x",
  loongarch64: "loongarch64",
};
const MACOS_ARCHES: Record<string, string> = { x86_64: "x86_64", aarch64: "arm64" };
const WINDOWS_TAGS: Record<string, string> = { x86_64: "win_amd64", i686: "win32", aarch64: "win_arm64" };
/** Where auditwheel's policies begin later than 2.17. */
const FIRST_MANYLINUX: Record<string, string> = { riscv64: "2.31" };
const PRERELEASES: Record<string, string> = { a: "a", alpha: "a", b: "b", beta: "b", rc: "rc", pre: "rc", dev: ".dev" };
/** PEP 440's normal form. */
const VERSION = /^\d+(\.\d+)*((a|b|rc)\d+)?(\.post\d+)?(\.dev\d+)?(\+[a-z\d]+(\.[a-z\d]+)*)?$/;

/** The tags of a wheel that holds `builds`. None where Python has no name for the platform. */
export function platformTags(platform: ConcretePlatform, builds: readonly Published[]): string[] {
  const { os, arch, tags } = platform;
  const floors = builds.map(({ record }) => record.toolchain?.floor ?? targetOf(platform).floor);
  if (tags.libc === "glibc") floors.push(FIRST_MANYLINUX[arch] ?? "2.17");
  const newest = floors.sort((left, right) => right.localeCompare(left, "en", { numeric: true }))[0] ?? "";
  const [major = 0, minor = 0] = newest.split(".").map(Number);
  if (os === "windows") return [WINDOWS_TAGS[arch] ?? []].flat();
  if (os === "macos" && MACOS_ARCHES[arch]) {
    // From 11 on, pip knows only whole releases.
    return [`macosx_${major < 11 ? `${major}_${minor}` : `${major + Math.sign(minor)}_0`}_${MACOS_ARCHES[arch]}`];
  }
  const cpu = os === "linux" ? LINUX_ARCHES[arch] : undefined;
  if (!cpu) return arch === "armv6l" && tags.libc === "glibc" ? ["linux_armv6l"] : [];
  if (tags.libc === "musl") return [`musllinux_${major}_${minor}_${cpu}`];
  if (tags.libc !== "glibc") return [];
  return [...(minor === 17 ? [`manylinux2014_${cpu}`] : []), `manylinux_${major}_${minor}_${cpu}`];
}

/** A semantic version as Python writes it. A rebuild is a post-release. */
export function pythonVersion(version: string, buildNumber?: number): string {
  const [, release, stage, count = "0", build] = /^([\d.]+)(?:-([a-z]+)\.?(\d+)?)?(?:\+(\d+))?$/i.exec(version) ?? [];
  const label = stage === undefined ? "" : PRERELEASES[stage.toLowerCase()]?.concat(`${Number(count)}`);
  if (release === undefined || label === undefined) return checkedVersion(version);
  const post = buildNumber ?? Number(build ?? 0);
  return checkedVersion(`${release}${label}${post > 0 ? `.post${post}` : ""}`);
}

export function checkedVersion(version: string): string {
  if (VERSION.test(version)) return version;
  throw new CrossbakeError("usage", `${JSON.stringify(version)} is no version that Python takes.`, {
    hint: "Give --package-version one such as 1.2.3, 1.2.3rc1 or 1.2.3.post1.",
    kind: "usage",
  });
}

/** What file names call the project, and what it is imported as. */
export function pythonNames(name: string): { stem: string; module: string } {
  if (!/^[a-z\d]([\w.-]*[a-z\d])?$/i.test(name)) {
    throw new CrossbakeError("usage", `${JSON.stringify(name)} is no name for a Python project.`, {
      hint: "Give --name one of letters and digits, with . _ or - between them.",
      kind: "usage",
    });
  }
  const stem = name.toLowerCase().replace(/[-_.]+/g, "_");
  return { stem, module: taken.names.split(" ").includes(stem) ? `${stem}_bin` : stem.replace(/^\d/, "_$&") };
}

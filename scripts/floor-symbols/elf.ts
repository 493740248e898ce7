import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fetchDebs } from "@crossbake/debian";
import type { Store } from "@crossbake/store";
import { compareVersions } from "../../packages/audit/src/check.ts";
import lock from "../../shards/lock.json" with { type: "json" };
import { readAbilists } from "./abilists.ts";
import { conda, output, WORK, zigLibc } from "./packages.ts";
import { ALWAYS, type Export, earliest } from "./table.ts";

const GLIBC_ARCHES = [
  { arch: "i686", zig: "x86-linux-gnu", floor: "2.17", loader: "ld-linux.so.2" },
  { arch: "x86_64", zig: "x86_64-linux-gnu", floor: "2.17", loader: "ld-linux-x86-64.so.2", real: "64" },
  { arch: "aarch64", zig: "aarch64-linux-gnu", floor: "2.17", loader: "ld-linux-aarch64.so.1", real: "aarch64" },
  { arch: "arm", zig: "arm-linux-gnueabihf", floor: "2.17", loader: "ld-linux-armhf.so.3" },
  { arch: "powerpc64le", zig: "powerpc64le-linux-gnu", floor: "2.17", loader: "ld64.so.2", real: "ppc64le" },
  { arch: "riscv64", zig: "riscv64-linux-gnu", floor: "2.27", loader: "ld-linux-riscv64-lp64d.so.1" },
  { arch: "s390x", zig: "s390x-linux-gnu", floor: "2.17", loader: "ld64.so.1" },
  { arch: "loongarch64", zig: "loongarch64-linux-gnu", floor: "2.36", loader: "ld-linux-loongarch-lp64d.so.1" },
];
const GLIBC_MAJORS = { c: 6, m: 6, dl: 2, rt: 1, pthread: 0, resolv: 2, util: 1 };
const SMALL_LIBRARIES = ["libanl.so.1", "libBrokenLocale.so.1"];
const FREEBSD_MAJORS = { c: 7, m: 5, dl: 1, rt: 1, thr: 3, stdthreads: 0, util: 9, execinfo: 1 };
const MUSL_GROUPS = {
  i686: "musl-i386",
  x86_64: "musl-amd64",
  aarch64: "musl-arm64",
  arm: "musl-armhf",
  powerpc64le: "musl-ppc64el",
  riscv64: "musl-riscv64",
} as const;

/** The floor from a real glibc where there is one, and all else from glibc's own lists of its ABI. */
export function glibcExports(): Export[] {
  const entries = readAbilists(zigLibc("glibc/abilists"));
  return GLIBC_ARCHES.flatMap(({ arch, zig, floor, loader, real }) => {
    const listed = entries
      .filter(({ target }) => target === zig)
      .map(({ library, name, versions }) => {
        const first = earliest(versions) ?? ALWAYS;
        const release = compareVersions(first, floor) > 0 ? first : ALWAYS;
        return { arch, library: sonameOf(GLIBC_MAJORS, library) ?? loader, name, release };
      });
    // Zig's lists leave these out. They are the same on every architecture.
    const small = SMALL_LIBRARIES.flatMap((name) => exportsOf(join(realGlibc("64", "x86_64"), name), arch, name));
    if (!real) return [...listed, ...small];
    const folder = realGlibc(real, arch);
    const libraries = [loader, ...Object.keys(GLIBC_MAJORS).flatMap((name) => sonameOf(GLIBC_MAJORS, name) ?? [])];
    return [
      ...listed.filter(({ release }) => release !== ALWAYS),
      ...small,
      ...libraries.flatMap((library) => exportsOf(join(folder, library), arch, library)),
    ];
  });
}

/** The lists end with the floor, FreeBSD 14, whose symbol version is 1.7. */
export function freebsdExports(): Export[] {
  return readAbilists(zigLibc("freebsd/abilists")).flatMap(({ target, library, name, versions }) => {
    const arch = /^(x86_64|aarch64)-/.exec(target)?.[1];
    const major = 7 + Number(earliest(versions)?.split(".")[1]);
    const release = major > 14 ? `${major}.0` : ALWAYS;
    return arch ? { arch, library: sonameOf(FREEBSD_MAJORS, library) ?? "ld-elf.so.1", name, release } : [];
  });
}

export async function muslExports(store: Store): Promise<Export[]> {
  const exports: Export[] = [];
  for (const [arch, group] of Object.entries(MUSL_GROUPS)) {
    const folder = join(WORK, group);
    mkdirSync(folder, { recursive: true });
    for (const deb of await fetchDebs(store, lock.groups[group])) output("dpkg-deb", "-x", deb, folder);
    const libc = readdirSync(folder, { recursive: true, encoding: "utf8" }).find((path) => path.endsWith("/libc.so"));
    exports.push(...exportsOf(join(folder, libc ?? "libc.so"), arch, "libc.so"));
  }
  return exports.filter(({ name }) => !/^(fts_|renameat2$)/.test(name));
}

function realGlibc(subdir: string, arch: string): string {
  return join(conda(`sysroot_linux-${subdir}=2.17`), `${arch}-conda-linux-gnu/sysroot/lib64`);
}

function sonameOf(majors: Record<string, number>, name: string): string | undefined {
  return name in majors ? `lib${name}.so.${majors[name]}` : undefined;
}

function exportsOf(path: string, arch: string, library: string): Export[] {
  const table = output("readelf", "--wide", "--dyn-syms", path);
  return [...table.matchAll(/ (?:GLOBAL|WEAK|UNIQUE) .* \d+ (\w+)(?:@+GLIBC_[\d.]+)?$/gm)].map(([, name = ""]) => ({
    arch,
    library,
    name,
    release: ALWAYS,
  }));
}

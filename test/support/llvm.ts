import { execFileSync } from "node:child_process";
import { isDeepStrictEqual } from "node:util";
import { Tree } from "@crossbake/audit";
import { shippedPath } from "@crossbake/core";

const ARCHITECTURES = {
  i386: "i686",
  x86_64: "x86_64",
  aarch64: "aarch64",
  arm: "arm",
  powerpc64le: "powerpc64le",
  riscv64: "riscv64",
  s390x: "s390x",
  loongarch64: "loongarch64",
};
const READ = `for file; do
  /opt/clang/bin/llvm-readobj --file-headers --needed-libs --dynamic-table "$file" 2>/dev/null
  /opt/clang/bin/llvm-otool -l "$file" 2>/dev/null | grep -E '^ +(cmd|name|path) '
  echo =====
done`;

/** Compares what our readers and LLVM's find in every program and library below a folder, but for WebAssembly, which loads none. */
export async function disagreementsWithLlvm(cwd) {
  const files = new Tree(cwd).files.filter(
    ({ content }) => content.type === "binary" && content.images[0].format !== "wasm",
  );
  const words = [shippedPath("bin/crossbake.js"), "shell", "host", "--compilers", "c", "--", "bash", "-c", READ, "-"];
  const output = execFileSync(process.execPath, [...words, ...files.map(({ path }) => path)], {
    cwd,
    encoding: "utf8",
    maxBuffer: 1e9,
  });
  const reports = output.split("=====");
  const disagreements = files.flatMap(({ path, content }, index) => {
    const { arch, needed, libraryName, rpaths } = content.images[0];
    const ours = { arch, needed: needed.map(({ name }) => name).sort(), libraryName, rpaths };
    const theirs = factsIn(reports[index]);
    return isDeepStrictEqual(ours, theirs) ? [] : [{ path, ours, theirs }];
  });
  return { compared: files.length, disagreements };
}

function factsIn(report) {
  const installName = /LC_ID_DYLIB\n +name (\S+)/.exec(report)?.[1];
  const listed = /NeededLibraries \[\n([^\]]*)\]/.exec(report)?.[1].match(/\S+/g) ?? [];
  return {
    arch: ARCHITECTURES[/^Arch: (\w+)/m.exec(report)?.[1].replace(/^(thumb|arm)(v7)?$/, "arm")],
    needed: listed.filter((name) => name !== installName).sort(),
    libraryName: installName ?? /Library soname: \[(.*)\]/.exec(report)?.[1],
    rpaths: /Library r(?:un)?path: \[(.*)\]/.exec(report)?.[1].split(":") ?? report.match(/(?<=^ +path )\S+/gm) ?? [],
  };
}

import { basename } from "node:path";
import type { Tree } from "@crossbake/audit";
import { licenseOfText } from "@crossbake/recipe";
import { Project, type Proposal, recipeName, recipeVersion } from "./project.ts";

const CONFIGURE = [
  './configure --prefix="$prefix" --build="$MACHTYPE" --host="$target"',
  'make -j"$nproc"',
  "make install",
];

/** By the file that shows each, in order of preference. `text` is that file's. */
const BUILD_SYSTEMS: Record<string, (text: string) => string[]> = {
  "meson.build": () => [
    'meson setup out --cross-file="$MESON_TARGET_TOOLCHAIN" --buildtype=release',
    'ninja -C out -j"$nproc" install',
  ],
  "CMakeLists.txt": (text) => [
    [
      'cmake -B out -DCMAKE_TOOLCHAIN_FILE="$CMAKE_TARGET_TOOLCHAIN" -DCMAKE_BUILD_TYPE=Release',
      ...cmakeOptions(text),
    ].join(" \\\n  "),
    'cmake --build out --parallel "$nproc"',
    "cmake --install out",
  ],
  configure: () => ["update_configure_scripts", ...CONFIGURE],
  "configure.ac": () => ["autoreconf -i -f", ...CONFIGURE],
  Makefile: () => [
    'make -j"$nproc" PREFIX="$prefix" prefix="$prefix"',
    'make install PREFIX="$prefix" prefix="$prefix"',
  ],
};

/** Where build files state a project's name and version. */
const DECLARATIONS: Record<string, RegExp> = {
  "meson.build": /project\(\s*'(?<name>[^']+)'(?:[^)]*?\bversion\s*:\s*'(?<version>[^']+)')?/,
  "CMakeLists.txt": /^\s*project\s*\(\s*"?(?<name>[\w+-]+)(?:[^)]*?VERSION\s+"?(?<version>[\d.]+))?/im,
  "configure.ac": /AC_INIT\(\s*\[?(?<name>[\w+-]+)\]?\s*,\s*\[?(?<version>\d[\d.]*)?/,
};

/** What a recipe for the unpacked source should say. `origin` is its address or path. */
export function propose(tree: Tree, origin: string): Proposal {
  const project = new Project(tree);
  const { top } = project;
  const read = (name: string): string | undefined => project.read(name);
  const declared = Object.entries(DECLARATIONS).map(([file, pattern]) => ({
    ...pattern.exec(read(file) ?? "")?.groups,
  }));
  const stem = top === "." ? basename(origin).replace(/(\.orig)?(\.tar)?\.(tar|t?gz|xz|bz2|zst|zip|git)$/, "") : top;
  const [, stemName = stem, stemVersion] = /^(.+?)[-_][vr]?(\d+(?:\.\d+)*)\b/.exec(stem) ?? [];
  const name = recipeName(stemVersion ? stemName : (declared.find(({ name }) => name)?.name ?? stemName));
  const stated = declared.find(({ version }) => /^\d/.test(version ?? ""))?.version;
  // Build files are often a release behind. A number of another shape in the name may be a date or a commit.
  const isReleaseName = stemVersion?.split(".").length === stated?.split(".").length;
  const upstream = (isReleaseName ? stemVersion : stated) ?? stemVersion ?? "0.1.0";

  const [file, commands] = Object.entries(BUILD_SYSTEMS).find(([file]) => read(file) !== undefined) ?? [];
  const build = commands?.(read(file ?? "") ?? "") ?? [
    'echo "No build system was found: write the commands here." >&2',
    "false",
  ];
  const licenseText = project.read(project.licenses.find((name) => /^(copying|licen[cs]e)/i.test(name)) ?? "");
  return {
    name,
    ...recipeVersion(upstream),
    license: licenseOfText(licenseText ?? ""),
    compilers: project.hasCxx ? ["c", "c++"] : ["c"],
    script: project.script(build),
  };
}

/** Shared libraries on; tests, examples and documentation off. */
function cmakeOptions(text: string): string[] {
  const names = [...text.matchAll(/^\s*option\s*\(\s*(\w+)/gim)].map(([, name = ""]) => name);
  const settings = new Map([["BUILD_SHARED_LIBS", "ON"]]);
  if (/include\s*\(\s*CTest/i.test(text)) settings.set("BUILD_TESTING", "OFF");
  for (const name of names) {
    const [on, off] = /WITHOUT|DISABLE|(^|_)NO_/i.test(name) ? ["OFF", "ON"] : ["ON", "OFF"];
    if (/SHARED(_LIBS?)?$/i.test(name)) settings.set(name, on);
    else if (/(TESTS|TESTING|EXAMPLES|DOCS?)$/i.test(name)) settings.set(name, off);
  }
  return [...settings].map(([name, value]) => `-D${name}=${value}`);
}

import { basename, posix } from "node:path";
import type { Tree } from "@crossbake/audit";
import { shellQuote } from "@crossbake/core";
import type { RecipeInput } from "@crossbake/recipe";

export type Proposal = Pick<RecipeInput, "name" | "version" | "upstreamVersion" | "license" | "compilers"> & {
  script: string;
};

/** The first whose words a licence's text holds. */
const LICENSES: [spdx: string, words: RegExp][] = [
  ["Apache-2.0", /Apache License,? Version 2\.0/],
  ["MPL-2.0", /Mozilla Public License,? Version 2\.0/],
  ["BSL-1.0", /Boost Software License/],
  ["LGPL-3.0-only", /^.{0,99}GNU LESSER GENERAL PUBLIC LICENSE Version 3/],
  ["LGPL-2.1-only", /^.{0,99}GNU LESSER GENERAL PUBLIC LICENSE Version 2\.1/],
  ["GPL-3.0-only", /^.{0,99}GNU GENERAL PUBLIC LICENSE Version 3/],
  ["GPL-2.0-only", /^.{0,99}GNU GENERAL PUBLIC LICENSE Version 2/],
  ["MIT", /Permission is hereby granted, free of charge/],
  ["BSD-3-Clause", /Redistribution and use in source.*endorse or promote/],
  ["BSD-2-Clause", /Redistribution and use in source/],
  ["ISC", /Permission to use, copy, modify, and(\/or)? distribute this software for any purpose with or without fee/],
  ["Zlib", /altered source versions must be plainly marked/i],
];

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
  const tops = tree.entries.filter(({ folder }) => folder === ".");
  const top = tops.length === 1 && tops[0]?.type === "directory" ? tops[0].path : ".";
  const read = (name: string): string | undefined => tree.own(posix.join(top, name))?.readText();
  const declared = Object.entries(DECLARATIONS).map(([file, pattern]) => ({
    ...pattern.exec(read(file) ?? "")?.groups,
  }));
  const stem = top === "." ? basename(origin).replace(/(\.orig)?(\.tar)?\.(tar|t?gz|xz|bz2|zst|zip|git)$/, "") : top;
  const [, stemName = stem, stemVersion] = /^(.+?)[-_][vr]?(\d+(?:\.\d+)*)\b/.exec(stem) ?? [];
  const name =
    (stemVersion ? stemName : (declared.find(({ name }) => name)?.name ?? stemName))
      .replace(/[^\w.+-]/g, "_")
      .replace(/^\W+/, "") || "package";
  const stated = declared.find(({ version }) => /^\d/.test(version ?? ""))?.version;
  // Build files are often a release behind. A number of another shape in the name may be a date or a commit.
  const isReleaseName = stemVersion?.split(".").length === stated?.split(".").length;
  const upstream = (isReleaseName ? stemVersion : stated) ?? stemVersion ?? "0.1.0";
  const version = [...(upstream.match(/\d+/g) ?? []), 0, 0].slice(0, 3).map(Number).join(".");

  const [file, commands] = Object.entries(BUILD_SYSTEMS).find(([file]) => read(file) !== undefined) ?? [];
  const build = commands?.(read(file ?? "") ?? "") ?? [
    'echo "No build system was found: write the commands here." >&2',
    "false",
  ];
  const licenseText = tree.files
    .find((entry) => entry.folder === top && /^(copying|licen[cs]e)/i.test(entry.name))
    ?.readText();
  const hasCxx = tree.files.some(({ path }) => /\.(cc|cpp|cxx)$/.test(path));
  return {
    name,
    version,
    upstreamVersion: upstream === version ? undefined : upstream,
    license: LICENSES.find(([, words]) => words.test(licenseText?.replace(/\s+/g, " ") ?? ""))?.[0],
    compilers: hasCxx ? ["c", "c++"] : ["c"],
    script: `${[...(top === "." ? [] : [`cd ${shellQuote(top.replace(/^-/, "./-"))}`]), ...build].join("\n")}\n`,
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

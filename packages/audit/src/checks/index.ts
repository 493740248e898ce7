import type { Check } from "../check.ts";
import { abi } from "./abi.ts";
import { absoluteSymlink } from "./absolute-symlink.ts";
import { architecture } from "./architecture.ts";
import { caseClash } from "./case-clash.ts";
import { compiledPrefix } from "./compiled-prefix.ts";
import { corruptFile } from "./corrupt-file.ts";
import { cxxAbi } from "./cxx-abi.ts";
import { danglingSymlink } from "./dangling-symlink.ts";
import { dllFolder } from "./dll-folder.ts";
import { dllSearch } from "./dll-search.ts";
import { executableBit } from "./executable-bit.ts";
import { fileType } from "./file-type.ts";
import { fortranAbi } from "./fortran-abi.ts";
import { installName } from "./install-name.ts";
import { instructionSet } from "./instruction-set.ts";
import { lfsPointer } from "./lfs-pointer.ts";
import { libc } from "./libc.ts";
import { libtoolArchive } from "./libtool-archive.ts";
import { license } from "./license.ts";
import { ltoArchive } from "./lto-archive.ts";
import { minimumOs } from "./minimum-os.ts";
import { missingLibrary } from "./missing-library.ts";
import { newerSymbol } from "./newer-symbol.ts";
import { nodeAddon } from "./node-addon.ts";
import { pkgConfig } from "./pkg-config.ts";
import { rpath } from "./rpath.ts";
import { signature } from "./signature.ts";
import { soname } from "./soname.ts";
import { sonameLink } from "./soname-link.ts";
import { symbolVersion } from "./symbol-version.ts";
import { thinArchive } from "./thin-archive.ts";
import { threadExit } from "./thread-exit.ts";
import { undefinedSymbol } from "./undefined-symbol.ts";
import { unlinkedLibrary } from "./unlinked-library.ts";
import { windowsSymlink } from "./windows-symlink.ts";
import { workspacePath } from "./workspace-path.ts";

/** The checks in their order. Each stage sees the repairs of those before it. */
export const STAGES: readonly (readonly Check[])[] = [
  [fileType, absoluteSymlink],
  [windowsSymlink],
  [dllFolder, libtoolArchive, pkgConfig],
  [workspacePath, executableBit, sonameLink],
  [dllSearch],
  [soname, installName, rpath, missingLibrary],
  [newerSymbol, unlinkedLibrary, undefinedSymbol],
  [signature],
  [
    corruptFile,
    thinArchive,
    ltoArchive,
    lfsPointer,
    compiledPrefix,
    architecture,
    abi,
    libc,
    symbolVersion,
    minimumOs,
    instructionSet,
    cxxAbi,
    fortranAbi,
    threadExit,
    nodeAddon,
    danglingSymlink,
    caseClash,
    license,
  ],
];

type Description = Omit<Check, "run">;

/** Findings that come from running something, and not from reading the package. */
export const OTHER_CHECKS = {
  edit: {
    name: "edit",
    severity: "error",
    finds: "A repair that failed, or after which a binary is not what it should be",
    remedy: "Link the file so that it needs no repair: see the other findings about it.",
  },
  load: {
    name: "load",
    severity: "error",
    finds: "A library product that the platform's loader refuses, where its programs can be run",
    remedy: "Link it against all that it needs. If only its host program can load it, set dontDlopen on the product.",
  },
  dependencyFile: {
    name: "dependency-file",
    severity: "warning",
    finds: "A dependency's file that the script changed",
    remedy: "Install under another name, or leave the dependency's file alone.",
  },
  ambiguousProduct: {
    name: "ambiguous-product",
    severity: "warning",
    finds: "A library product whose name fits two different libraries",
    remedy: "Choose by giving the product the file's whole name, such as libz.so.1, with one name for each system.",
  },
  refusedFlag: {
    name: "refused-flag",
    severity: "warning",
    finds: "A flag that a compiler's wrapper refused while the script went on, as after a configure probe",
    remedy: "A probe that used it gave a wrong answer. Remove the flag, or allow it in the recipe.",
  },
  unusedWaiver: {
    name: "unused-waiver",
    severity: "warning",
    finds: "An entry of `audit.allow` that matched nothing",
    remedy: "Remove it, or limit it with `platforms`.",
  },
} as const satisfies Record<string, Description>;

export const CHECKS: readonly Description[] = [...STAGES.flat(), ...Object.values(OTHER_CHECKS)];

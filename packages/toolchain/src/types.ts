import type { ConcretePlatform, Target } from "@crossbake/platform";
import type { Recipe } from "@crossbake/recipe";
import type { Dialect } from "./binarybuilder.ts";

/** The fields of a recipe that decide its toolchain. */
export type ToolchainWishes = Pick<
  Recipe,
  | "compilers"
  | "toolchain"
  | "cxxLibrary"
  | "preferredGccVersion"
  | "goVersion"
  | "rustVersion"
  | "glibc"
  | "macos"
  | "allowUnsafeFlags"
  | "lockMicroarchitecture"
  | "julia"
>;

/** The compilers of one build, and what they aim at. */
export interface Toolchain
  extends Omit<
    ToolchainWishes,
    "goVersion" | "rustVersion" | "toolchain" | "preferredGccVersion" | "glibc" | "macos" | "julia"
  > {
  /** What the compilers build for. A build for `any` gets the building machine's. */
  platform: ConcretePlatform;
  row: Target;
  /** The script's `$bb_full_target`. */
  fullTarget: string;
  compiler: "clang" | "gcc";
  version: string;
  goVersion?: string;
  rustVersion?: string;
  /** The oldest C library or OS release that the output runs on. */
  floor: string;
  /** Keeps MinGW from adding `.exe` to the name after `-o`. */
  bareOutputNames: boolean;
  /** Only for a Julia recipe. */
  dialect?: Dialect;
  /** The kinds of shard that make up the script's root, the lowest first. `lateShardsOf` names more. */
  shardKinds: string[];
}

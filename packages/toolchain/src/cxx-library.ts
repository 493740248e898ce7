import { CrossbakeError } from "@crossbake/core";
import type { Toolchain } from "./types.ts";

/** What a dependency's manifest says of how it was built. */
export interface BuiltWith {
  name: string;
  runtimes: readonly string[];
  shards: Readonly<Record<string, string>>;
}

const OWN_RUNTIME = /\/libcrossbake-c\+\+\./;
const PLATFORM_RUNTIME = /\/libcrossbake-(stdc\+\+|cxx)\./;

/** Takes the libc++ with Crossbake's own ABI where a dependency has it. Throws where the two ABIs would meet. */
export function followingDependencies(toolchain: Toolchain, dependencies: readonly BuiltWith[]): Toolchain {
  if (!toolchain.compilers.includes("c++")) return toolchain;
  const own = dependencies.find(usesOwnAbi)?.name;
  if (own === undefined && toolchain.cxxLibrary === undefined) return toolchain;
  const usual = dependencies.find(({ runtimes }) => runtimes.some((path) => PLATFORM_RUNTIME.test(path)))?.name;
  if (usual === undefined && toolchain.compiler === "clang") return { ...toolchain, cxxLibrary: "libc++" };
  const sides = `${own ?? "This recipe"} has \`cxxLibrary: "libc++"\`, and ${usual ?? "GCC"} has the platform's C++ library`;
  throw new CrossbakeError("mixed-cxx-libraries", `${sides}. Their strings and exceptions do not mix.`, {
    hint: `Build ${own ?? "it"} again without \`cxxLibrary\`${usual ? `, or ${usual} with it` : ""}.`,
  });
}

/** A static library ships no runtime, so there the shard tells. */
function usesOwnAbi({ runtimes, shards }: BuiltWith): boolean {
  return (
    runtimes.some((path) => OWN_RUNTIME.test(path)) || Object.keys(shards).some((name) => name.startsWith("libc++-"))
  );
}

import type { Check } from "../check.ts";
import { symbolsOf } from "../machine.ts";

const LIBSTDCXX = /^(lib|cb-|libcrossbake-)stdc\+\+[.-]/i;
/** How each ABI mangles std::string and std::list. */
const MANGLINGS = { cxx11: /St7__cxx11|B5cxx11/, cxx03: /^_?_ZN?K?(Ss|SbI|St4listI)|^_?_Z.*[RP]K?Ss/ };

export const cxxAbi: Check = {
  name: "cxx-abi",
  severity: "error",
  finds: "A user of libstdc++ whose `std::string` is not the one that the platform's tag names",
  remedy: "Build platforms from expandCxxstringAbis(), and do not set _GLIBCXX_USE_CXX11_ABI.",
  *run({ platform, binaries }) {
    const tag = platform?.tags.cxxstring_abi;
    for (const binary of binaries) {
      const runtime = binary.image.needed.find(({ name }) => LIBSTDCXX.test(name))?.name;
      if (!runtime) continue;
      const names = symbolsOf(binary).map(({ name }) => name);
      const used = Object.entries(MANGLINGS).find(([, pattern]) => names.some((name) => pattern.test(name)))?.[0];
      // A runtime that ships with the package has both ABIs, and the newer is the default.
      const expected = tag ?? (/^libstdc/i.test(runtime) ? undefined : "cxx11");
      if (used === undefined || used === expected) continue;
      const claim = tag ? `is tagged ${tag}` : "has no such tag";
      yield { path: binary.path, message: `It uses the ${used} string ABI, and the platform ${claim}.` };
    }
  },
};

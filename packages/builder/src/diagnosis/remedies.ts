import providers from "./providers.json" with { type: "json" };
import type { Sighting } from "./signs.ts";

const RECIPES = Object.entries(providers.recipes);
const LANGUAGES = new Map(Object.entries(providers.languages));
const DEBIAN_PACKAGES = new Map(Object.entries(providers.debianPackages));

const FRAMEWORK_HEADER = /^([A-Z]\w+)\/\1\.h$/;
const OF_CXX = { header: /^\w+$/, symbol: /std::|_cxa_|_gxx_|^operator / };

/** What the end of a log can show, whichever error came first. */
const BY_ENDING: [RegExp, string][] = [
  [
    /no matching package named|GOPROXY=off|failed to (download|get) .* as a dependency|go: downloading .*\n.*dial tcp/,
    "The network is off. Name the Cargo.lock or go.sum in the recipe's `lockFiles`.",
  ],
  [
    /Could not resolve host|Temporary failure in name resolution|Network is unreachable/,
    "The network is off. Add the download to `sources`, or set `network: true`.",
  ],
  [/If you meant to cross compile, use .--host/, "Give configure `--build=$MACHTYPE --host=$target`."],
];

/** The next step for an error. `ending` is the last of the log. */
export function remedyFor(
  error: Sighting | undefined,
  ending: string,
  compilers: readonly string[],
): string | undefined {
  const [, remedy] = BY_ENDING.find(([pattern]) => pattern.test(ending)) ?? [];
  if (remedy || !error) return remedy;
  const { kind, subject } = error;
  if ((kind === "header" || kind === "symbol") && !compilers.includes("c++") && OF_CXX[kind].test(subject)) {
    return 'For the C++ library, add "c++" to the recipe\'s `compilers`.';
  }
  switch (kind) {
    case "header":
      return FRAMEWORK_HEADER.test(subject)
        ? "That header is a framework's, which needs Apple's SDK: see docs/platforms.md."
        : dependencyRemedy(subject, RECIPES.find(([, { headers }]) => headers.some((name) => name === subject))?.[0]);
    case "library": {
      const name = subject.toLowerCase().replace(/^lib/, "");
      return dependencyRemedy(
        `the library ${subject}`,
        RECIPES.find(([, { libraries }]) => libraries.includes(name))?.[0],
      );
    }
    case "tool":
      return toolRemedy(subject);
    case "target-program":
      return "The build ran a target program. Build it with $HOSTCC, or set `emulate: true` and use run_target.";
    default:
      return undefined;
  }
}

function dependencyRemedy(missing: string, recipe: string | undefined): string {
  return recipe
    ? `The recipe ${recipe} has ${missing}: add dependency("${recipe}") to \`dependencies\`.`
    : `If another package has ${missing}, add that to \`dependencies\`; if the sources have it, check the paths.`;
}

function toolRemedy(tool: string): string {
  const [language, debianPackage] = [LANGUAGES.get(tool), DEBIAN_PACKAGES.get(tool)];
  if (language) return `For ${tool}, add "${language}" to the recipe's \`compilers\`.`;
  if (debianPackage) return `For ${tool}, add "${debianPackage}" to the recipe's \`hostTools\`.`;
  return `If ${tool} is a tool that Debian has, add its package to the recipe's \`hostTools\`.`;
}

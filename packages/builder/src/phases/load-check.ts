import { type Finding, findingOf, OTHER_CHECKS } from "@crossbake/audit";
import { runCaptured } from "@crossbake/sandbox";
import { PATHS } from "@crossbake/toolchain";
import { isLoadable } from "../spec.ts";
import type { Audited } from "./audit.ts";
import { deadline } from "./script.ts";
import type { Site } from "./workspace.ts";

/** How load-library.c starts its complaint about a library that loads only while its functions stay unbound. */
const UNBOUND = /^unbound: .*(?:undefined symbol: ([^\s,]+)|: (\S+): symbol not found)/s;

/** Loads each library product with every symbol bound, as a user's program might. */
export async function loadLibraries(
  { executor, config, workspace }: Site,
  { products, openSymbols }: Pick<Audited, "products" | "openSymbols">,
  seconds: number,
): Promise<Finding[]> {
  const libraries = products.filter(({ product }) => isLoadable(product, workspace.world.toolchain));
  const words = libraries.flatMap(({ path, product }) => [path, product.dlopenFlags.join(" ")]);
  const command = ["/bin/bash", `${PATHS.shell}/load-libraries.sh`, ...words];
  const signal = deadline(seconds);
  const { status, output } = await runCaptured(executor, { ...config, signal }, command);
  const fields = output.split("\0");
  const complaints =
    status === 0
      ? libraries.flatMap(({ path }) =>
          fields.includes(path) ? { path, why: fields[fields.indexOf(path) + 1] ?? "" } : [],
        )
      : libraries.map(({ path }) => ({ path, why: signal.aborted ? "it ran out of time" : output }));
  // The audit has judged what is left for the loading program to define.
  const isJudged = (why: string): boolean => {
    const [, inGlibc, inMusl] = UNBOUND.exec(why) ?? [];
    const symbol = inGlibc ?? inMusl;
    return symbol !== undefined && openSymbols.has(symbol);
  };
  return complaints
    .filter(({ why }) => !isJudged(why))
    .map(({ path, why }) =>
      findingOf(OTHER_CHECKS.load, { path, message: `It does not load: ${why.replace(/^unbound: /, "").trim()}` }),
    );
}

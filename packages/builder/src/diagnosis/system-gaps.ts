import { SystemSymbols } from "@crossbake/audit";
import type { Toolchain } from "@crossbake/toolchain";
import gaps from "../../../../platforms/gaps.json" with { type: "json" };

const GAPS: Record<string, { names: string[]; remedy: string }[]> = gaps;
const FILE =
  /error: '([^']+)' file not found|error: (\S+): No such file|(?:find library|cannot find|not found for) (-l[\w.+-]+)/;
const FUNCTION =
  /(?:undeclared (?:function|identifier)|declaration of function|undefined symbol:|undefined reference to) ['`]?(\w+)/;

/** The next step where a log shows that the sysroot lacks something, and the reason is known. */
export function systemRemedy(
  log: string,
  { platform, floor }: Pick<Toolchain, "platform" | "floor">,
): string | undefined {
  const system = platform.tags.libc ?? platform.os;
  const file = FILE.exec(log)?.slice(1).find(Boolean) ?? "";
  const gap = GAPS[system]?.find(({ names }) => names.includes(file));
  if (gap) return `${file} ${gap.remedy}`;

  const name = FUNCTION.exec(log)?.[1];
  if (system !== "glibc" || !name) return undefined;
  const minor = (release: string): number => Number(release.split(".")[1] ?? 0);
  const offers = SystemSymbols.of(system, platform.arch.replace(/^armv.*/, "arm")).offersOf(name);
  const first = Math.min(...offers.map(({ release }) => minor(release)));
  if (offers.length === 0 || first <= minor(floor)) return undefined;
  return `${name} came with glibc 2.${first}, and the floor is ${floor}. Set \`glibc: "2.${first}"\` in the recipe, or do without it.`;
}

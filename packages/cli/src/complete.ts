import { supportedPlatforms, triplet } from "@crossbake/platform";
import { recipeCollections, recipeNamesIn } from "@crossbake/recipe";
import type { Command, Option } from "commander";

/** What could stand for the last of `words`. Where nothing could, the shell offers files. */
export async function completionsOf(program: Command, words: readonly string[], cwd: string): Promise<string[]> {
  // Bash makes a word of the = in --debug=begin.
  const current = words.at(-1) === "=" ? "" : (words.at(-1) ?? "");
  const earlier = words.slice(0, -1).filter((word) => word !== "=");
  if (earlier.includes("--")) return [];
  const { command, given, awaiting } = follow(program, earlier);
  const starting = (choices: string[]): string[] => choices.filter((choice) => choice.startsWith(current));
  const ofOption = (option: Option | undefined, text: string): Promise<string[]> =>
    valuesFor(/[<[](.*)[>\]]/.exec(option?.flags ?? "")?.[1], option?.argChoices, text, cwd);
  const help = command.createHelp();

  const [, flag, value = ""] = /^(--[\w-]+)=(.*)/.exec(current) ?? [];
  if (flag) return starting((await ofOption(optionOf(command, flag), value)).map((choice) => `${flag}=${choice}`));
  const option = words.slice(-2).includes("=") ? optionOf(command, earlier.at(-1)) : awaiting;
  if (option) return starting(await ofOption(option, current));
  if (current.startsWith("-")) return starting(help.visibleOptions(command).flatMap(({ long }) => long ?? []));
  if (command.commands.length > 0) return starting(help.visibleCommands(command).map((other) => other.name()));
  const last = command.registeredArguments.at(-1);
  const argument = command.registeredArguments[given] ?? (last?.variadic ? last : undefined);
  return starting(await valuesFor(argument?.name(), argument?.argChoices, current, cwd));
}

/** The command that the words name, how many arguments it has been given, and the option that still lacks its value. */
function follow(program: Command, words: readonly string[]): { command: Command; given: number; awaiting?: Option } {
  let [command, given] = [program, 0];
  let awaiting: Option | undefined;
  for (const word of words) {
    const below = command.commands.find((other) => other.name() === word);
    if (awaiting) awaiting = undefined;
    else if (word.startsWith("-")) awaiting = [optionOf(command, word)].find((option) => option?.required);
    else if (below) command = below;
    else given++;
  }
  return { command, given, awaiting };
}

function optionOf(command: Command, flag: string | undefined): Option | undefined {
  return command.options.find(({ long }) => long === flag);
}

/** The name that a value has in the help tells its kind. */
async function valuesFor(
  name: string | undefined,
  choices: string[] | undefined,
  typed: string,
  cwd: string,
): Promise<string[]> {
  if (choices) return choices;
  if (name?.startsWith("recipe")) {
    return (await recipeNamesIn([cwd, ...recipeCollections(cwd)]).catch(() => [])).filter((found) =>
      /^[\w.+-]+$/.test(found),
    );
  }
  if (!name?.startsWith("triplet")) return [];
  const listed = typed.slice(0, typed.lastIndexOf(",") + 1);
  return ["host", "all", ...supportedPlatforms({ all: true }).map(triplet)].map((choice) => listed + choice);
}

import { join, resolve } from "node:path";
import { Tree } from "@crossbake/audit";
import type { RunContext } from "@crossbake/builder";
import { CrossbakeError, shellQuote } from "@crossbake/core";
import { parsePlatformList, supportedPlatforms, triplet } from "@crossbake/platform";
import { normaliseRecipes } from "@crossbake/recipe";
import { fetchSources, unpackSources } from "@crossbake/sources";
import type { Command } from "commander";
import { addStoreOptions, withBuildContext } from "../build-options.ts";
import { printJson, printLine } from "../output.ts";
import { Draft } from "../wizard/draft.ts";
import { proposeRecipe } from "../wizard/propose.ts";
import { Questions } from "../wizard/questions.ts";
import { pinSource } from "../wizard/source.ts";
import { STEPS } from "../wizard/steps.ts";

const SOURCE_HELP = "Give a URL, a path, apt:<source package> or npm:<package>";

interface Options {
  out: string;
  yes?: boolean;
  platforms?: string;
  json?: boolean;
  offline?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command("init")
    .description("write a recipe for a source, and try it")
    .argument("[source]", "an archive's URL or path, a git repository, a folder, apt:<source> or npm:<package>")
    .option("--out <dir>", "the recipe's folder", ".")
    .option("--yes", "ask nothing, and take what is proposed")
    .option("--platforms <triplets>", "try these too, and leave out those that fail")
    .option("--json", "print one JSON document");
  addStoreOptions(command).action(init);
}

async function init(given: string | undefined, options: Options): Promise<void> {
  const ask = new Questions(!options.yes);
  if (ask.interactive && !(process.stdin.isTTY && process.stdout.isTTY))
    throw usage("The wizard needs a terminal.", "Give --yes.");
  const platforms = options.platforms ? parsePlatformList([options.platforms], supportedPlatforms()).map(triplet) : [];
  const folder = resolve(options.out);
  const draft = await withBuildContext(options, async (shared) => {
    // Only the recipe is wanted, not these tarballs.
    const context = { ...shared, settings: { ...shared.settings, out: await shared.store.temporaryFolder("init") } };
    const draft = (await Draft.resume(folder, given)) ?? (await begin(context, folder, given, ask));
    for (const step of STEPS.slice(draft.state.step)) {
      await step({ context, draft, ask, platforms });
      draft.state.step++;
      await draft.save();
    }
    await draft.finish();
    return draft;
  });
  if (options.json) printJson({ ok: true, files: [draft.file, draft.scriptFile] });
  else printLine(`Wrote ${draft.file}. Build it with: crossbake build ${shellQuote(folder)}`);
}

async function begin({ store }: RunContext, folder: string, named: string | undefined, ask: Questions): Promise<Draft> {
  const given = named ?? (await ask.text("Where is the source?", "", /\S/, SOURCE_HELP));
  if (!given) throw usage("No source is named.", `${SOURCE_HELP}.`);
  const sources = [await pinSource(store, given)];
  const [bare] = await normaliseRecipes(
    { name: "source", version: "0.0.0", script: "true", sources },
    join(folder, "init"),
  );
  const unpacked = await store.temporaryFolder("source");
  await unpackSources(await fetchSources(store, { sources: bare?.sources ?? [] }), unpacked);
  const own = sources[0]?.type === "directory" ? sources[0].path : undefined;
  const proposal = await proposeRecipe(store, new Tree(unpacked), {
    origin: own ?? given,
    isFolder: own !== undefined,
  });
  return Draft.start(folder, given, { ...proposal, sources: [...sources, ...(proposal.sources ?? [])] });
}

function usage(message: string, hint: string): CrossbakeError {
  return new CrossbakeError("usage", message, { hint, kind: "usage" });
}

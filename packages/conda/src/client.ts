import { createRequire } from "node:module";
import type * as Rattler from "@conda-org/rattler";
import { CrossbakeError, messageOf, reportTask } from "@crossbake/core";
import { displayUrl, newDispatcher, offlineError, type Store } from "@crossbake/store";
import pLimit from "p-limit";

const CHANNEL = "conda-forge";
/** What the machine provides, which no package does. These are Debian 13's, on which the programs run. */
const VIRTUAL_PACKAGES: Record<string, Record<string, string>> = {
  linux: { __glibc: "2.41", __linux: "5.10", __unix: "0" },
  osx: { __osx: "11.0", __unix: "0" },
  win: { __win: "10" },
};

/** The client takes no `fetch` of its own, so its calls borrow the global one in turn. */
const inTurn = pLimit(1);
let address: Promise<string> | undefined;

export interface CondaRequest {
  /** Match specifications, such as `nodejs=22`. */
  specs: readonly string[];
  /** Conda's name for it. Defaults to `linux-64`. */
  platform?: string;
  withDependencies?: boolean;
}

export interface LockedCondaPackage {
  name: string;
  version: string;
  build: string;
  /** The path below the channel's address. */
  conda: string;
  size: number;
  sha256: string;
}

/** The address of the channel: the setting's, or the one that conda's own client has for its name. */
export function channelAddress(): Promise<string> {
  const setting = process.env.CROSSBAKE_CONDA_MIRROR?.trim();
  if (setting) return checkedSetting(setting);
  address ??= firstRequest().then((url) => url.slice(0, url.lastIndexOf("/noarch/")));
  return address;
}

/** Looks packages up in conda-forge's index. The result is sorted by name. */
export async function resolveCondaPackages(store: Store, request: CondaRequest): Promise<LockedCondaPackage[]> {
  const { specs, platform = "linux-64", withDependencies = false } = request;
  if (store.offline) throw offlineError(`${CHANNEL}'s index`);
  const [channel, dispatcher, { fetch }] = await Promise.all([channelAddress(), newDispatcher(), import("undici")]);
  const throughProxies = async ({ url, method, headers }: Request): Promise<Response> => {
    const answer = await fetch(url, { method, headers: [...headers], dispatcher });
    const response = new Response(await answer.arrayBuffer(), { status: answer.status, headers: [...answer.headers] });
    return Object.defineProperty(response, "url", { value: answer.url });
  };
  const solved = await reportTask(store.emit, `Looking up ${specs.join(", ")} in ${CHANNEL}`, () =>
    solve(specs, channel, [platform, "noarch"], throughProxies),
  )
    .catch((cause: unknown) => {
      const message = `${CHANNEL} cannot give ${specs.join(", ")} for ${platform}:\n${displayUrl(messageOf(cause).trim())}`;
      const hint = "Check the names and versions, and the network. CROSSBAKE_CONDA_MIRROR names another server.";
      throw new CrossbakeError("conda-unresolved", message, { hint, cause });
    })
    .finally(() => dispatcher.destroy());
  const named = specs.map((spec) => /^[\w.+-]+/.exec(spec)?.[0]);
  return solved
    .filter(({ packageName }) => (withDependencies ? !packageName.startsWith("__") : named.includes(packageName)))
    .map(({ packageName: name, version, build, subdir, filename, size, sha256 = "" }) => {
      return { name, version, build, conda: `${subdir}/${filename}`, size: Number(size), sha256 };
    })
    .sort((left, right) => (left.name < right.name ? -1 : 1));
}

async function checkedSetting(setting: string): Promise<string> {
  if (/^https?:/.test(setting) && URL.canParse(setting)) return setting.replace(/\/+$/, "");
  throw new CrossbakeError(
    "bad-setting",
    `CROSSBAKE_CONDA_MIRROR is ${JSON.stringify(setting)}, which is no address.`,
    {
      hint: `Give the http: or https: URL of a mirror of ${CHANNEL}: the folder that holds linux-64/ and noarch/.`,
      kind: "usage",
    },
  );
}

/** Where the client would look for the channel's index. Nothing is sent. */
async function firstRequest(): Promise<string> {
  const urls: string[] = [];
  const refuse = async ({ url }: Request): Promise<Response> => {
    urls.push(url);
    throw new Error("Only the address was wanted.");
  };
  await solve(["tzdata"], CHANNEL, ["noarch"], refuse).catch(() => {});
  if (urls[0] === undefined) throw new Error("Conda's client made no request.");
  return urls[0];
}

function solve(
  specs: readonly string[],
  channel: string,
  platforms: string[],
  fetch: (request: Request) => Promise<Response>,
): Promise<Rattler.SolvedPackage[]> {
  // Its ES module is for bundlers, and its CommonJS one for Node.
  const { simpleSolve } = createRequire(import.meta.url)("@conda-org/rattler") as typeof Rattler;
  const [system = ""] = platforms[0]?.split("-") ?? [];
  const provided = Object.entries(VIRTUAL_PACKAGES[system] ?? VIRTUAL_PACKAGES.linux ?? {}).map(
    ([packageName, version]) => {
      const filename = `${packageName}-${version}-0.conda`;
      return {
        packageName,
        version,
        build: "0",
        filename,
        url: `file:///noarch/${filename}`,
        subdir: "noarch",
        depends: [],
      };
    },
  );
  return inTurn(async () => {
    const usual = globalThis.fetch;
    globalThis.fetch = fetch as typeof usual;
    try {
      return await simpleSolve([...specs], [channel], platforms as Rattler.Platform[], provided);
    } finally {
      globalThis.fetch = usual;
    }
  });
}

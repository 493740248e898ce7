import { readFileSync } from "node:fs";
import { shippedPath } from "@crossbake/core";
import { compareVersions } from "./check.ts";

/** One library's export of a name. */
export interface Offer {
  library: string;
  /** The first release that is known to have it there. `0` is any up to the platform's floor. */
  release: string;
}

const loaded = new Map<string, SystemSymbols>();

/** What a system's own libraries export on one architecture, as platforms/symbols lists it. */
export class SystemSymbols {
  readonly libraries = new Set<string>();
  readonly #releases = new Set<string>();
  readonly #offers = new Map<string, Offer[]>();

  static of(system: string, arch: string): SystemSymbols {
    const symbols = loaded.get(`${system} ${arch}`) ?? new SystemSymbols(system, arch);
    loaded.set(`${system} ${arch}`, symbols);
    return symbols;
  }

  private constructor(system: string, arch: string) {
    const [, ...groups] = readFileSync(shippedPath("platforms", "symbols", `${system}.txt`), "latin1").split(/^@ /m);
    for (const group of groups) {
      const end = group.indexOf("\n");
      const [library = "", release = "", arches = ""] = group.slice(0, end).trim().split(" ");
      if (!arches.split(",").includes(arch)) continue;
      this.libraries.add(library);
      this.#releases.add(release);
      const offer = { library, release };
      const alone = [offer];
      for (const listed of group.slice(end).trim().split(/\s+/)) {
        const name = system === "macos" ? listed.replace(/^_/, "") : listed;
        this.#offers.set(name, this.#offers.get(name)?.concat(offer) ?? alone);
      }
    }
  }

  /** The lists say nothing of later releases. */
  get newestRelease(): string {
    return [...this.#releases].sort(compareVersions).at(-1) ?? "0";
  }

  offersOf(name: string): readonly Offer[] {
    return this.#offers.get(name) ?? [];
  }
}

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
  /** The lists say nothing of later releases. */
  readonly newestRelease: string = "0";
  readonly #offers = new Map<string, Offer[]>();

  static of(system: string, arch: string): SystemSymbols {
    const symbols = loaded.get(`${system} ${arch}`) ?? new SystemSymbols(system, arch);
    loaded.set(`${system} ${arch}`, symbols);
    return symbols;
  }

  private constructor(system: string, arch: string) {
    const [, ...groups] = readFileSync(shippedPath("platforms", "symbols", `${system}.txt`), "latin1").split(/^@ /m);
    for (const group of groups) {
      const [library = "", release = "", arches = "", ...names] = group.trim().split(/\s+/);
      if (!arches.split(",").includes(arch)) continue;
      this.libraries.add(library);
      if (compareVersions(release, this.newestRelease) > 0) this.newestRelease = release;
      const offer = { library, release };
      for (const listed of names) {
        const name = system === "macos" ? listed.replace(/^_/, "") : listed;
        this.#offers.set(name, [...this.offersOf(name), offer]);
      }
    }
  }

  offersOf(name: string): readonly Offer[] {
    return this.#offers.get(name) ?? [];
  }
}

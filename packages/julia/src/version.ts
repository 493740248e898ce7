import { Thrown } from "./errors.ts";

const FORM = /^v?(\d+)(?:\.(\d+))?(?:\.(\d+))?(?:(-)$|-?([0-9a-z][\w.-]*))?(?:(\+)$|\+([\w.-]+))?$/i;

/** Julia's `VersionNumber`. An empty `prerelease` or `build` is the bound that `v"1-"` or `v"1+"` writes. */
export class Version {
  constructor(
    readonly major: number,
    readonly minor = 0,
    readonly patch = 0,
    readonly prerelease?: string,
    readonly build?: string,
  ) {}

  static parse(text: string): Version {
    const [, major, minor = 0, patch = 0, dash, prerelease, plus, build] = FORM.exec(text.trim()) ?? [];
    if (major === undefined) throw new Thrown("an invalid version", text);
    return new Version(Number(major), Number(minor), Number(patch), dash ? "" : prerelease, plus ? "" : build);
  }

  compare(other: Version): number {
    // A prerelease comes before its release, and a build after it.
    const order = (left: string | undefined, right: string | undefined, absent: number): number =>
      left === right
        ? 0
        : left === undefined
          ? absent
          : right === undefined
            ? -absent
            : left.localeCompare(right, "en", { numeric: true });
    const highest = (build: string | undefined): string | undefined => (build === "" ? "zzzz" : build);
    return (
      this.major - other.major ||
      this.minor - other.minor ||
      this.patch - other.patch ||
      order(this.prerelease, other.prerelease, 1) ||
      order(highest(this.build), highest(other.build), -1)
    );
  }

  get plain(): string {
    return `${this.major}.${this.minor}.${this.patch}`;
  }

  toString(): string {
    return (
      this.plain +
      (this.prerelease === undefined ? "" : `-${this.prerelease}`) +
      (this.build === undefined ? "" : `+${this.build}`)
    );
  }
}

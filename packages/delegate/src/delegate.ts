import type { Mount } from "./mounts.ts";

export interface Trip {
  /** Unique to this run. */
  name: string;
  mounts: readonly Mount[];
  /** Whether the Linux side gets a terminal, which then carries both outputs. */
  terminal: boolean;
  /** Whether it gets standard input, all of which an engine takes at once. */
  input: boolean;
  command: readonly string[];
}

/** Something that can run the Linux side, with its image in place. */
export interface Delegate {
  /** For people: the engine's words, or WSL 2. */
  name: string;
  /** Where the Linux side's store is, for people. */
  store: string;
  /** The host's command for a run. */
  start(trip: Trip): string[];
  /** The host's command that signals a run. Without one, the first command is ended. */
  signal?(trip: Trip, signal: string): string[];
  /** The host's commands that end a run whose Crossbake is gone. */
  cleanUp(trip: Trip): string[][];
}

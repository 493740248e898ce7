import { join } from "node:path";

/** BinaryBuilder's variables that mean something here: the setting that each stands for, and its value there. */
const SETTINGS: Record<string, [setting: string, convert: (value: string) => string | undefined]> = {
  BINARYBUILDER_NPROC: ["CROSSBAKE_NPROC", (count) => count],
  BINARYBUILDER_STORAGE_DIR: ["CROSSBAKE_HOME", (folder) => join(folder, "crossbake")],
  BINARYBUILDER_RUNNER: ["CROSSBAKE_RUNNER", (name) => name.replace(/^docker$/i, "container")],
  BINARYBUILDER_AUTOMATIC_APPLE: ["CROSSBAKE_ACCEPT_MACOS_SDK_LICENSE", (answer) => answer],
  BINARYBUILDER_USE_CCACHE: ["CROSSBAKE_CCACHE", (answer) => answer],
  BINARYBUILDER_USE_SQUASHFS: [
    "CROSSBAKE_MOUNT",
    (answer) => (answer === "true" ? (process.getuid?.() === 0 ? "kernel" : "fuse") : undefined),
  ],
};

/** Crossbake's own variable wins where both are set. */
export function adoptBinaryBuilderSettings(env: NodeJS.ProcessEnv): void {
  for (const [theirs, [ours, convert]] of Object.entries(SETTINGS)) {
    const value = env[theirs] && convert(env[theirs]);
    if (value && !env[ours]) env[ours] = value;
  }
}

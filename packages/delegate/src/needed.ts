/** Whether sandboxes have to be started on a Linux side. Every run asks, so this file imports nothing. */
export function needsDelegate(): boolean {
  const runner = process.env.CROSSBAKE_RUNNER?.trim().toLowerCase();
  if (runner === "delegate" || process.platform !== "linux") return true;
  // Whoever names a runner on another processor has an emulator, and a bubblewrap of the machine's own.
  return process.arch !== "x64" && !runner;
}

/** Whether sandboxes have to be started on a Linux side. Every run asks, so this file imports nothing. */
export function needsDelegate(): boolean {
  const isForced = process.env.CROSSBAKE_RUNNER?.trim().toLowerCase() === "delegate";
  return isForced || process.platform !== "linux" || process.arch !== "x64";
}

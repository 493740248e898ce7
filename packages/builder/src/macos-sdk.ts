import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { folderEntries } from "@crossbake/archive";
import { CrossbakeError } from "@crossbake/core";

export interface MacosSdk {
  folder: string;
  /** For cache keys. */
  digest: string;
}

const ACCEPTANCE = "CROSSBAKE_ACCEPT_MACOS_SDK_LICENSE";

/** Apple's SDK, where the user has supplied one and accepted its licence. */
export async function findMacosSdk(): Promise<MacosSdk | undefined> {
  const setting = process.env.CROSSBAKE_MACOS_SDK;
  if (!setting) return undefined;
  const folder = resolve(setting);
  if (!existsSync(join(folder, "usr/lib/libSystem.tbd"))) {
    throw refusal(
      "bad-setting",
      `CROSSBAKE_MACOS_SDK is ${folder}, which has no usr/lib/libSystem.tbd.`,
      "Name an unpacked MacOSX.sdk.",
    );
  }
  if (!/^(true|yes|1)$/i.test(process.env[ACCEPTANCE] ?? "")) {
    const hint = `Read the Xcode and Apple SDKs Agreement. If you may use the SDK here, set ${ACCEPTANCE}=true.`;
    throw refusal("sdk-license", "Apple's SDK has a licence that you have not accepted.", hint);
  }
  // Reading a gigabyte would cost every run seconds; any edit shows in a file's size or time.
  const hash = createHash("sha256");
  for await (const { path, size, modified, linkTarget } of folderEntries(folder)) {
    hash.update(JSON.stringify([path, size, modified, linkTarget]));
  }
  return { folder, digest: hash.digest("hex") };
}

export function sdkNeeded(what: string): CrossbakeError {
  return refusal(
    "sdk-needed",
    `${what} needs Apple's SDK.`,
    "Set CROSSBAKE_MACOS_SDK to one; docs/platforms.md says how.",
  );
}

function refusal(code: string, message: string, hint: string): CrossbakeError {
  return new CrossbakeError(code, message, { hint, kind: "usage" });
}

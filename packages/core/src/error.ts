/** Whose problem it is: the build's, the caller's or this machine's. The CLI maps these to exit statuses 1, 2 and 3. */
export type ErrorKind = "failed" | "usage" | "host";

export interface ErrorDetails {
  /** The next step that the user can take. */
  hint?: string;
  /** Defaults to `failed`. */
  kind?: ErrorKind;
  cause?: unknown;
}

/** The one error that Crossbake throws on purpose. `code` is stable and in kebab case. */
export class CrossbakeError extends Error {
  override readonly name = "CrossbakeError";
  readonly code: string;
  readonly hint: string | undefined;
  readonly kind: ErrorKind;

  constructor(code: string, message: string, details: ErrorDetails = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.code = code;
    this.hint = details.hint;
    this.kind = details.kind ?? "failed";
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Whether a system call failed with one of these codes, such as `ENOENT`. */
export function hasErrorCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof Error && "code" in error && codes.includes(String(error.code));
}

const HOST_FAULTS: Record<string, { code: string; hint: string }> = {
  ENOSPC: { code: "disk-full", hint: "Free some space, or point CROSSBAKE_HOME or --out at a larger disk." },
  EDQUOT: { code: "disk-full", hint: "Free some quota, or point CROSSBAKE_HOME or --out at another disk." },
  EACCES: { code: "permission-denied", hint: "Check the owner and the mode of that path." },
  EPERM: { code: "permission-denied", hint: "Check the owner and the mode of that path." },
  EROFS: { code: "permission-denied", hint: "Point CROSSBAKE_HOME or --out at a writable disk." },
};

/** Gives anything that was thrown a code and a hint, so that no stack trace reaches a user. */
export function asCrossbakeError(error: unknown): CrossbakeError {
  if (error instanceof CrossbakeError) return error;
  for (const [errno, { code, hint }] of Object.entries(HOST_FAULTS)) {
    if (hasErrorCode(error, errno)) {
      return new CrossbakeError(code, messageOf(error), { hint, kind: "host", cause: error });
    }
  }
  return new CrossbakeError("internal", messageOf(error), {
    hint: "This is a fault in Crossbake. Run again with CROSSBAKE_TRACE=1 and report what it prints.",
    cause: error,
  });
}

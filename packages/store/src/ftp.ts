import { open } from "node:fs/promises";
import { unescape as decode } from "node:querystring";
import { PassThrough } from "node:stream";
import { CrossbakeError } from "@crossbake/core";
import { Client, FTPError } from "basic-ftp";
import { loginsFor } from "./logins.ts";
import { stallMs } from "./network-limits.ts";
import { displayUrl, finalRefusal, type Progress, Refusal, receive } from "./transfer.ts";

const ANONYMOUS = { user: "anonymous", password: "crossbake@" };
const NOT_LOGGED_IN = 530;
const NO_SUCH_FILE = 550;

/** One attempt, in passive mode. `start` is the address that led here. A plain `Error` is worth another. */
export async function transferFtp(url: URL, start: URL, file: string, progress: Progress): Promise<void> {
  // The path starts from the login's own folder; `%2F` leads to the root.
  const path = decode(url.pathname.slice(1).replace(/;type=i$/, ""));
  const logins = loginsFor(url, start).map((login) => login ?? ANONYMOUS);
  if ([path, ...logins.flatMap(({ user, password }) => [user, password])].some((text) => /[\r\n\0]/.test(text))) {
    throw new CrossbakeError("bad-url", `The path or the login of ${displayUrl(url.href)} holds a line break.`, {
      hint: "FTP cannot carry one. Check the address.",
      kind: "usage",
    });
  }
  for (const [index, login] of logins.entries()) {
    // A server may not send the data connection to another machine.
    const client = new Client(stallMs(), { allowSeparateTransferHost: false });
    try {
      await client.connect(url.hostname.replace(/^\[|\]$/g, ""), Number(url.port) || undefined);
      await client.login(login.user, login.password);
      await client.send("TYPE I");
      return await retrieve(client, path, url, file, progress);
    } catch (error) {
      if (!(error instanceof FTPError)) throw error;
      // Only the code is passed on, since a server's words may repeat the login.
      if (error.code < 500) throw new Refusal(error.code);
      if (error.code === NOT_LOGGED_IN && index + 1 < logins.length) continue;
      throw finalRefusal(url, error.code, ({ [NOT_LOGGED_IN]: "login", [NO_SUCH_FILE]: "gone" } as const)[error.code]);
    } finally {
      client.close();
    }
  }
}

async function retrieve(client: Client, path: string, url: URL, file: string, progress: Progress): Promise<void> {
  // Not every server tells a size.
  const total = await client.size(path).catch(() => undefined);
  const [body, output] = [new PassThrough(), await open(file, "w")];
  const sent = client.downloadTo(body, path);
  sent.catch((error: Error) => body.destroy(error));
  try {
    await receive(body, output, { url, present: 0, total, progress });
    await sent;
    if ((await output.stat()).size < (total ?? 0)) throw new Error("the file was cut short");
  } finally {
    await output.close();
  }
}

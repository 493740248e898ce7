import { setTimeout as sleep } from "node:timers/promises";
import { CrossbakeError, type Emit, messageOf } from "@crossbake/core";
import { certificateHint, newDispatcher } from "@crossbake/store";
import { type Dispatcher, fetch, type RequestInit, type Response } from "undici";

const ATTEMPTS = 4;
const LONGEST_WAIT_SECONDS = 120;
/** GitHub's advice for a secondary limit that names no time. */
const UNNAMED_WAIT_SECONDS = 60;

export interface Call {
  method?: string;
  headers?: Record<string, string>;
  /** Called for each attempt, since a stream can be sent once. */
  body?: () => RequestInit["body"];
  /** Statuses other than 2xx that the caller handles. */
  accept?: number[];
}

/** GitHub's REST API, with its rate limits and paging. The token goes into headers and nowhere else. */
export class GitHub {
  readonly #base = (process.env.GITHUB_API_URL || "https://api.github.com").replace(/\/+$/, "");
  readonly #token = GitHub.token();

  private constructor(
    private readonly emit: Emit,
    private readonly dispatcher: Dispatcher,
  ) {}

  static async connect(emit: Emit): Promise<GitHub> {
    return new GitHub(emit, await newDispatcher());
  }

  static token(): string {
    const token = (process.env.GITHUB_TOKEN || process.env.GH_TOKEN)?.trim();
    if (token && /^[!-~]+$/.test(token)) return token;
    throw new CrossbakeError("no-token", "Deploying to GitHub needs a token.", {
      hint: "Set GITHUB_TOKEN to one that may write the repository's contents.",
      kind: "usage",
    });
  }

  async call(address: string, { method = "GET", headers, body, accept = [] }: Call = {}): Promise<Response> {
    const url = address.startsWith("/") ? this.#base + address : address;
    const subject = `${method} ${new URL(url).pathname}`;
    for (let attempt = 1; ; attempt++) {
      // On a redirect to another origin, as for an asset's bytes, fetch drops the authorization.
      const response = await fetch(url, {
        method,
        headers: {
          accept: "application/vnd.github+json",
          "x-github-api-version": "2022-11-28",
          "user-agent": "crossbake",
          authorization: `Bearer ${this.#token}`,
          ...headers,
        },
        body: body?.(),
        duplex: "half",
        dispatcher: this.dispatcher,
      }).catch((cause: Error) => {
        throw this.#failure(
          `${subject} failed: ${messageOf(cause.cause ?? cause)}`,
          certificateHint(cause.cause) ?? "Check the network, and deploy again.",
        );
      });
      if (response.ok || accept.includes(response.status)) return response;
      const text = (await response.text()).slice(0, 300);
      const wait = waitAfter(response, text, attempt);
      if (wait === undefined || wait > LONGEST_WAIT_SECONDS || attempt === ATTEMPTS) {
        const later = `Deploy again${wait ? ` in ${Math.ceil(wait / 60)} min` : ""}; what is uploaded stays.`;
        const hint =
          wait === undefined ? "Check the repository's name, and that the token may write its contents." : later;
        throw this.#failure(`GitHub answered ${subject} with status ${response.status}: ${text}`, hint);
      }
      this.emit({
        type: "warning",
        message: `GitHub answered with status ${response.status}. Trying again in ${wait} s.`,
      });
      await sleep(1000 * wait);
    }
  }

  async list<Item>(path: string): Promise<Item[]> {
    const items: Item[] = [];
    for (let address: string | undefined = `${path}?per_page=100`; address; ) {
      const response: Response = await this.call(address);
      items.push(...((await response.json()) as Item[]));
      address = /<([^>]+)>;\s*rel="next"/.exec(response.headers.get("link") ?? "")?.[1];
    }
    return items;
  }

  close(): Promise<void> {
    return this.dispatcher.destroy();
  }

  #failure(message: string, hint: string): CrossbakeError {
    return new CrossbakeError("deploy-failed", message.replaceAll(this.#token, "***"), { hint });
  }
}

/** The seconds after which a request is worth another try, if it is. */
function waitAfter({ status, headers }: Response, text: string, attempt: number): number | undefined {
  if (status >= 500) return attempt;
  if (status !== 403 && status !== 429) return undefined;
  if (headers.has("retry-after")) return Number(headers.get("retry-after"));
  if (headers.get("x-ratelimit-remaining") === "0") {
    return Math.max(1, Math.ceil(Number(headers.get("x-ratelimit-reset")) - Date.now() / 1000));
  }
  return /rate limit/i.test(text) ? UNNAMED_WAIT_SECONDS : undefined;
}

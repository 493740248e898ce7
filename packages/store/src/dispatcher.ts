import { CrossbakeError, messageOf } from "@crossbake/core";
import type { Dispatcher } from "undici";
import { trustedAuthorities } from "./certificates.ts";
import { stallMs } from "./network-limits.ts";

/**
 * For all that speaks HTTP: it knows the proxy variables, the trusted authorities and the limit on a stall.
 * A caller that keeps to one `origin` may name it, and is spared reading certificates that it would not need.
 */
export async function newDispatcher(origin?: string): Promise<Dispatcher> {
  const { EnvHttpProxyAgent } = await import("undici");
  const proxy = process.env.http_proxy ?? process.env.HTTP_PROXY ?? "";
  const isPlain = origin?.startsWith("http:") && !/^https:/i.test(proxy);
  const timeout = stallMs();
  const tls = { timeout, secureContext: isPlain ? undefined : await trustedAuthorities() };
  try {
    // Many proxies refuse to tunnel to port 80, so plain HTTP is forwarded.
    return new EnvHttpProxyAgent({
      proxyTunnel: false,
      connect: tls,
      proxyTls: tls,
      requestTls: tls,
      headersTimeout: timeout,
      bodyTimeout: timeout,
    });
  } catch (cause) {
    throw new CrossbakeError("bad-setting", `A proxy variable cannot be used: ${messageOf(cause)}`, {
      hint: "Write https_proxy and http_proxy as http://host:port.",
      kind: "usage",
      cause,
    });
  }
}

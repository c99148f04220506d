import type { IncomingMessage } from "node:http";
import { isIPv6 } from "node:net";
import { domainToASCII } from "node:url";
import { PortholeError } from "../../core/errors";
import { quote } from "../../core/words";
import { Refusal } from "./guards";

const LOOPBACK = ["127.0.0.1", "localhost", "[::1]"];

/** Whether an address to listen on can be reached from this machine alone. */
export function isLoopback(address: string): boolean {
  return LOOPBACK.includes(isIPv6(address) ? `[${address}]` : address);
}

/** The names that the server answers to: those of loopback, and the ones that the user allows. */
export class Hosts {
  /** Spelt as in a URL. */
  readonly allowed: readonly string[];

  constructor(names: readonly string[]) {
    this.allowed = names.map(asInUrl);
  }

  /** Keeps out web pages, whether they call this port directly or rebind a name of theirs to it. */
  check({ headers: { host, origin } }: IncomingMessage): void {
    if (!this.has(host ?? "")) {
      throw new Refusal(
        403,
        "The Host header is neither a loopback name nor an allowed host. Use 127.0.0.1, localhost or a name in --allowed-hosts.",
      );
    }
    if (origin !== undefined && !this.has(origin.replace(/^https?:\/\//, ""))) {
      throw new Refusal(
        403,
        "The Origin header names another site. Connect from a program, or from a page on an allowed host.",
      );
    }
  }

  /** Any port passes, as a forwarded port differs from the one that is bound. */
  private has(authority: string): boolean {
    const name = authority.toLowerCase().replace(/:\d+$/, "");
    return LOOPBACK.includes(name) || this.allowed.includes(name);
  }
}

function asInUrl(name: string): string {
  const address = name.replace(/^\[(.*)\]$/, "$1");
  const spelt = isIPv6(address)
    ? domainToASCII(`[${address}]`)
    : /^[\p{L}\p{N}_.-]+$/u.test(name) && domainToASCII(name);
  if (spelt) return spelt;
  throw new PortholeError(
    "invalid",
    `${quote(name)} cannot be an allowed host. Give a name or an address, with no scheme, port or wildcard.`,
  );
}

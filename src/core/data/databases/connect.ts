import { readFile } from "node:fs/promises";
import { codeOf, messageOf, PortholeError } from "../../errors";
import { type Address, formatUrl, portOf, tlsOf } from "./address";
import type { Login } from "./driver";
import type { DatabaseLimits } from "./limits";
import { Link } from "./link";

export interface Credential {
  readonly password?: string;
  /** How to give the right password, for when the server refuses. */
  readonly advice: string;
}

export class ConnectError extends PortholeError {
  constructor(
    readonly reason: "password" | "tls" | "server",
    message: string,
  ) {
    super(reason === "password" ? "denied" : "unavailable", message);
  }
}

export async function connect(
  address: Address,
  { password, advice }: Credential,
  limits: DatabaseLimits,
  signal: AbortSignal,
): Promise<Link> {
  const { driver } = await (address.kind === "postgres" ? import("./postgres") : import("./mysql"));
  try {
    const login = { address, password, tls: await tlsOptions(address) };
    return await Link.open(driver, login, limits, signal);
  } catch (error) {
    signal.throwIfAborted();
    // When every address of a name refuses, the error has a code and no message.
    let cause = (messageOf(error) || codeOf(error) || "It failed").replace(/\.$/, "");
    // To mask a password that is also the user's name would give it away.
    if (password && !formatUrl(address).includes(password)) cause = cause.replaceAll(password, "…");
    const failure = `Cannot connect to ${address.host}:${portOf(address)}: ${cause}.`;
    if (driver.faultOf(error) === "password")
      throw new ConnectError("password", `${failure} ${advice}`);
    if (/ssl|tls|certificate|secure|encryption/i.test(cause))
      throw new ConnectError("tls", `${failure} Check the connection's TLS options.`);
    throw new ConnectError("server", `${failure} Check the address, and that the server runs.`);
  }
}

async function tlsOptions(address: Address): Promise<Login["tls"]> {
  const mode = tlsOf(address);
  if (mode === "off") return false;
  const ca = address.ca && (await readFile(address.ca, "utf8"));
  return { rejectUnauthorized: mode === "verify", ca };
}

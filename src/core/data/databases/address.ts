import * as z from "zod";
import { PortholeError } from "../../errors";

export const connectionName = z
  .string()
  .regex(/^[a-z][a-z0-9_-]{0,62}$/, "Use lower-case letters, digits, - and _, a letter first");

export const connectionSchema = z.strictObject({
  kind: z.enum(["postgres", "mysql"]).describe("Use mysql for MariaDB too."),
  host: z.string().min(1).describe("A name, an IP address, or the path of a local socket."),
  port: z.int().min(1).max(65535).optional().describe("By default 5432 or 3306."),
  user: z.string().min(1),
  database: z.string().min(1).optional(),
  tls: z
    .enum(["verify", "unverified", "off"])
    .optional()
    .describe("By default off on this machine, and verify anywhere else."),
  ca: z.string().min(1).optional().describe("The absolute path of a PEM certificate to trust."),
  folders: z
    .array(z.string().min(1))
    .optional()
    .describe("Absolute paths. Only workspaces in these see the connection. By default all do."),
});

export type Address = z.infer<typeof connectionSchema>;
type Tls = NonNullable<Address["tls"]>;

export function portOf({ kind, port }: Address): number {
  return port ?? (kind === "postgres" ? 5432 : 3306);
}

export function tlsOf({ host, tls, ca }: Address): Tls {
  return tls ?? (!ca && /^(localhost$|127(\.\d+){3}$|::1$|\/)/i.test(host) ? "off" : "verify");
}

/** All that decides who receives a password. One is sent only where it was given for. */
export function recipientOf(address: Address): string {
  const { kind, host, user, ca } = address;
  return JSON.stringify([kind, host.toLowerCase(), portOf(address), user, tlsOf(address), ca]);
}

const kinds = new Map<string, Address["kind"]>([
  ["postgres", "postgres"],
  ["postgresql", "postgres"],
  ["mysql", "mysql"],
  ["mariadb", "mysql"],
]);

const tlsModes: [RegExp, Tls][] = [
  [/^(disabled?|false|0)$/i, "off"],
  [/^(required?|no-verify)$/i, "unverified"],
  [/^(verify[-_](ca|full|identity)|true|1)$/i, "verify"],
];

/** Reads a URL as providers and `.env` files give it. No error quotes it: it may hold a password. */
export function parseUrl(text: string): { address: Address; password?: string } {
  const bare = text
    .trim()
    .replace(/^(export\s+)?\w+\s*=\s*/, "")
    .replace(/^(["'])(.*)\1$/, "$2");
  // A password runs to the last @, so that one with # or / in it needs no escapes.
  const [, scheme = "", credentials = "", rest = ""] =
    /^(?:jdbc:)?(\w+)(?:\+\w+)?:\/\/(?:([^:?]*(?::.*)?)@)?(.*)$/.exec(bare) ?? [];
  const kind = kinds.get(scheme.toLowerCase());
  if (!kind) throw invalid("Start with postgres:// or mysql://.");
  if (!URL.canParse(`db://${rest}`)) throw invalid("Write the server as host or host:port.");
  const url = new URL(`db://${rest}`);
  const option = (...names: string[]) =>
    names.map((name) => url.searchParams.get(name)).find(Boolean) ?? undefined;
  const [, user = "", password] = /^([^:]*)(?::(.*))?$/.exec(credentials) ?? [];
  const mode = option("sslmode", "ssl-mode", "sslMode", "ssl") ?? "";
  const ca = option("sslrootcert", "ssl-ca")?.replace(/^system$/, "") || undefined;
  const tls = tlsModes.find(([pattern]) => pattern.test(mode))?.[1];
  const fields = {
    kind,
    host: option("host", "socket") ?? decode(url.hostname).replace(/^\[(.*)\]$/, "$1"),
    port: url.port ? Number(url.port) : undefined,
    user: option("user") ?? decode(user),
    database: decode(url.pathname.slice(1)) || undefined,
    tls: ca && tls === "unverified" ? "verify" : tls,
    ca,
  };
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  const result = connectionSchema.safeParse(Object.fromEntries(given));
  if (!result.success) {
    const field = String(result.error.issues[0]?.path[0]);
    throw invalid(`Give the ${field}, as in ${kind}://user@host:port/database.`);
  }
  return { address: result.data, password: password ? decode(password) : option("password") };
}

export function formatUrl(address: Address, password?: string): string {
  const { kind, host, port, user, database, tls, ca } = address;
  const login = encodeURIComponent(user) + (password ? `:${encodeURIComponent(password)}` : "");
  const server = host.includes(":") ? `[${host}]` : encodeURIComponent(host);
  const modes = { verify: "verify-full", unverified: "require", off: "disable" };
  const options = new URLSearchParams({
    ...(tls && { sslmode: modes[tls] }),
    ...(ca && { sslrootcert: ca }),
  }).toString();
  const path = database ? `/${encodeURIComponent(database)}` : "";
  return `${kind}://${login}@${server}${port ? `:${port}` : ""}${path}${options && `?${options}`}`;
}

/** A `%` that starts no escape stands for itself. */
export function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function invalid(message: string): PortholeError {
  return new PortholeError("invalid", message);
}

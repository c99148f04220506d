import { CLIENT_INFO_META_KEY } from "@modelcontextprotocol/server";
import type { Client } from "../core/access/client";

const NAME_CHARACTERS = 80;

/** The name that a request of revision 2026-07-28 carries in its `_meta`. */
export function nameInEnvelope(envelope: object | undefined): unknown {
  const fields = envelope as Record<string, { name?: unknown } | null | undefined> | undefined;
  return fields?.[CLIENT_INFO_META_KEY]?.name;
}

/** Takes the name that the owner's program gives itself, as one short line that cannot forge a log entry. */
export function named(client: Client, reported: unknown): Client {
  if (client.grant || typeof reported !== "string") return client;
  const name = reported
    .slice(0, NAME_CHARACTERS)
    .replace(/[\p{C}\s]+/gu, " ")
    .trim();
  return name ? { ...client, name } : client;
}

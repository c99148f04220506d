/** Who is asking. The transport decides this; nothing inside a request can change it. */
export interface Client {
  /** Whose credential was shown. State that belongs to a client is kept under this. */
  readonly id: string;
  /** What people see in the log, such as the name that an MCP client gives itself. Not verified. */
  readonly name: string;
}

/** The user's own access: the editor's chat, palette and panel, and the command line. */
export function owner(name: string): Client {
  return { id: "owner", name };
}

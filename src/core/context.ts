import type { Client } from "./access/client";
import type { Changes } from "./changes/changes";
import type { Connections } from "./data/databases/connections";
import type { DataEngine } from "./data/engine/engine";
import type { Host } from "./host";
import type { PromptLibrary } from "./prompts/library";
import type { Workspace } from "./workspace/workspace";

/** What one request works with. */
export interface Context {
  readonly client: Client;
  readonly signal: AbortSignal;
  readonly host: Host;
  /** The only way to content: it applies the policy. */
  readonly workspace: Workspace;
  readonly services: Services;
  /** Tells the audit log which file was read. */
  readonly onRead?: (absolute: string) => void;
  readonly progress: (message: string, done?: number, total?: number) => void;
}

/** The parts that outlive a request. */
export interface Services {
  readonly changes: Changes;
  readonly connections: Connections;
  readonly data: DataEngine;
  readonly prompts: PromptLibrary;
}

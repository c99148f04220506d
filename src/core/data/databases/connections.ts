import type { Context } from "../../context";
import type { Disposable } from "../../events";
import type { Host } from "../../host";
import type { Database } from "./database";

/** The named connections. A driver loads when its first connection is used. */
export class Connections implements Disposable {
  private readonly databases: Database[] = [];

  constructor(readonly host: Host) {}

  /** Those that this client may use. It opens none of them. */
  list(context: Context): Database[] {
    return context.host.trusted() ? this.databases : [];
  }

  dispose(): void {
    this.databases.length = 0;
  }
}

import type { Context } from "../../context";
import { PortholeError } from "../../errors";
import type { Disposable } from "../../events";
import type { Host } from "../../host";
import type { Profile, TableSource } from "../types";

/** DuckDB, in a child process that starts on first use and exits when idle. */
export class DataEngine implements Disposable {
  constructor(readonly host: Host) {}

  /** A workbook's sheets or a SQLite file's tables; none for a file that is one table. */
  tables(context: Context, source: TableSource): Promise<string[]> {
    return Promise.reject(
      new PortholeError("unavailable", `${context.client.name} cannot read ${source.label}.`),
    );
  }

  /** The profile's notes start with the assumptions made in reading. */
  profile(context: Context, source: TableSource): Promise<Profile> {
    return Promise.reject(
      new PortholeError("unavailable", `${context.client.name} cannot read ${source.label}.`),
    );
  }

  dispose(): void {
    this.host.log.info("The data engine has stopped.");
  }
}

import { PortholeError } from "../../core/errors";
import type { LocalServer } from "../server";

export async function startServer(server: LocalServer): Promise<void> {
  await server.start();
  if (server.state.kind === "failed") throw new PortholeError("unavailable", server.state.message);
}

#!/usr/bin/env node
import { Command } from "commander";
import { messageOf } from "./core/errors";
import { version } from "./core/version";
import type { CallOptions } from "./headless/commands/call";
import type { ServeOptions } from "./headless/commands/serve";

const CONFIG = ["--config <file>", "a JSON file of porthole.* settings"] as const;
const WRITES = ["--allow-writes", "let clients change files, without asking"] as const;

const program = new Command("porthole")
  .description("Serve a workspace to AI agents over the Model Context Protocol.")
  .version(version)
  .showHelpAfterError("Add --help to see the usage.");

program
  .command("serve")
  .description("serve folders without an editor, on stdio unless --http")
  .argument("[folder...]", "the folders to serve (default: the current one)")
  .option("--http", "serve Streamable HTTP, with the token in PORTHOLE_TOKEN or a fresh one")
  .option("--host <host>", "the loopback address to listen on (default: 127.0.0.1)")
  .option("--port <number>", "the port to listen on (default: any free one)")
  .option(...WRITES)
  .option(...CONFIG)
  .action(async (folders: string[], options: ServeOptions) => {
    const { serve } = await import("./headless/commands/serve");
    await serve(folders, options);
  });

program
  .command("call")
  .description("call one tool in the current folder")
  .argument("<tool>", "the tool's name, such as search_text")
  .argument("[json]", "its arguments, as a JSON object")
  .option(...WRITES)
  .option(...CONFIG)
  .action(async (tool: string, json: string | undefined, options: CallOptions) => {
    const { call } = await import("./headless/commands/call");
    await call(tool, json, options);
  });

try {
  await program.parseAsync();
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}

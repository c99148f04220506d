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

const prompts = program.command("prompt").description("work with the prompt library");
for (const [action, words, description] of [
  ["list", "", "list the prompts, and where each comes from"],
  ["render", "<name> [key=value...]", "fill a prompt, or NAME@VERSION"],
  ["test", "[name...]", "run the cases in front matter, and exit with 1 if one fails"],
  ["analyze", "<name>", "count tokens, words, variables and renders"],
  ["save", "<name> <version>", "save the working file as a version"],
  ["versions", "<name>", "list the versions, with * at the served one"],
  ["diff", "<name> <version> [other]", "compare a version with another, or with the working file"],
  ["use", "<name> <version>", 'serve a version, or "working"'],
] as const) {
  const command = prompts
    .command(`${action} ${words}`.trim())
    .description(description)
    .option(...CONFIG);
  if (action === "save") command.option("--note <text>", "what is new in this version");
  command.action(async () => {
    const { prompt } = await import("./headless/commands/prompt");
    await prompt(action, command.args, command.opts());
  });
}

try {
  await program.parseAsync();
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}

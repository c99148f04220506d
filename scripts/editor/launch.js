import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { run } from "../run.js";
import { editorEntry, editorNode, installEditor } from "./install.js";

/**
 * Starts the embedded editor on a free loopback port, with all of its state in `profile`.
 * Without a `password` anyone on the machine can use it, which is for tests only.
 */
export async function launchEditor({ profile, vsix, password, args = [], env = {} }) {
  await installEditor();
  await mkdir(profile, { recursive: true });
  const config = join(profile, "config.yaml");
  const auth = password ? { auth: "password", password } : { auth: "none" };
  await writeFile(config, JSON.stringify(auth), { mode: 0o600 });

  const common = [editorEntry, "--config", config, ...profileArguments(profile)];
  const environment = { ...inheritedEnvironment(), EXTENSIONS_GALLERY: "{}", ...env };
  if (vsix) run(editorNode, [...common, "--install-extension", vsix], { env: environment });

  const serve = ["--bind-addr", "127.0.0.1:0", "--disable-telemetry", "--disable-update-check"];
  const child = spawn(editorNode, [...common, ...serve, "--disable-proxy", ...args], {
    env: environment,
    stdio: ["ignore", "pipe", "pipe"],
    // Its own process group, so that one signal also ends extension hosts and language servers.
    detached: true,
  });
  const exited = once(child, "exit");
  const kill = () => {
    process.off("exit", kill);
    try {
      process.kill(-child.pid, "SIGKILL");
    } catch {
      // The group has already ended.
    }
  };
  process.once("exit", kill);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    if (!process.listeners(signal).includes(exit)) process.on(signal, exit);
  }

  return {
    url: await listeningAddress(child),
    exited,
    async stop() {
      kill();
      await exited;
    },
  };
}

/** The arguments that keep code-server or desktop VS Code away from the user's own profile. */
export function profileArguments(profile) {
  return ["--user-data-dir", profile, "--extensions-dir", join(profile, "extensions")];
}

/** Writes a JSON file, such as `settings.json`, into a profile's `User` folder. */
export async function writeUserFile(profile, name, value) {
  await mkdir(join(profile, "User"), { recursive: true });
  await writeFile(join(profile, "User", name), JSON.stringify(value, null, 2));
}

/** Death by a signal would skip the `exit` listeners and leave the editor running. */
function exit() {
  process.exit(130);
}

/** These variables would override the port or the password, or hand over to another editor. */
function inheritedEnvironment() {
  const overriding = /^(PORT|(HASHED_)?PASSWORD|NODE_OPTIONS|(VSCODE|CODE_SERVER)_.*)$/;
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !overriding.test(name)));
}

function listeningAddress(child) {
  return new Promise((resolve, reject) => {
    let output = "";
    const read = (chunk) => {
      output = (output + chunk).slice(-10_000);
      const address = /listening on (http:\/\/[\d.]+:\d+)\//.exec(output);
      if (address) resolve(address[1]);
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    child.once("exit", () => reject(new Error(`The editor did not start:\n${output}`)));
  });
}

import { randomBytes } from "node:crypto";
import { mkdtemp } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { launchEditor, profileArguments, writeUserFile } from "./editor/launch.js";
import { createExample } from "./example.js";
import { build, packageExtension } from "./package/vsix.js";
import { runScript } from "./run.js";
import { installDependencies } from "./setup.js";

installDependencies();
build();
const vsix = await packageExtension();

// The folder outlives this script, so that nothing typed in the example is lost.
const scratch = await mkdtemp(join(tmpdir(), "porthole-"));
const workspace = await createExample(join(scratch, "shop"));
const profile = join(scratch, "profile");
const env = { PORTHOLE_HOME: join(scratch, "home") };
await writeUserFile(profile, "settings.json", {
  "chat.disableAIFeatures": false,
  "files.autoSave": "off",
  "workbench.startupEditor": "readme",
});
// The profile is new and the example is ours, so there is nothing to ask about trust.
const args = ["--disable-workspace-trust"];

if (hasDesktopEditor()) {
  const options = { stdio: "inherit", env: { ...process.env, ...env } };
  runScript("code", [...profileArguments(profile), "--install-extension", vsix], options);
  runScript("code", [...profileArguments(profile), ...args, workspace], options);
  console.log(`\nOpened ${workspace} in VS Code, under a scratch profile.`);
} else {
  const password = randomBytes(12).toString("hex");
  const editor = await launchEditor({ profile, vsix, password, args: [...args, workspace], env });
  console.log(`\nOpen      ${editor.url}/\nPassword  ${password}\nFolder    ${workspace}`);
  console.log("\nPress Ctrl+C to stop.");
  await editor.exited;
  console.error(`The editor stopped by itself. Its logs are in ${join(profile, "logs")}.`);
  process.exitCode = 1;
}

/** The `code` of a remote or WSL window cannot take a profile, and its help leaves the option out. */
function hasDesktopEditor() {
  try {
    return runScript("code", ["--help"]).includes("--user-data-dir");
  } catch {
    return false;
  }
}

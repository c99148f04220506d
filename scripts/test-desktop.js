import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runTests } from "@vscode/test-electron";
import { profileArguments } from "./editor/launch.js";
import { createExample } from "./example.js";
import { bundleHostTests } from "./host-tests.js";
import { build } from "./package/vsix.js";
import { root } from "./run.js";

build();
const scratch = await mkdtemp(join(tmpdir(), "porthole-"));
try {
  const workspace = await createExample(join(scratch, "shop"));
  await runTests({
    extensionDevelopmentPath: root,
    extensionTestsPath: await bundleHostTests(),
    extensionTestsEnv: { PORTHOLE_HOME: join(scratch, "home") },
    launchArgs: [workspace, ...profileArguments(join(scratch, "profile"))],
  });
} finally {
  await rm(scratch, { recursive: true, force: true, maxRetries: 5 });
}

import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { bundleHostTests } from "../../../scripts/host-tests.js";
import { vsixUnderTest } from "../../../scripts/package/vsix.js";
import { root } from "../../../scripts/run.js";
import type { HostResult } from "../../host/index";
import { Session } from "./session";

/** Runs `test/host` in an editor of its own, since those tests may change anything in it. */
export async function runHostTests(): Promise<HostResult[]> {
  await vsixUnderTest();
  const tests = await bundleHostTests();
  const session = new Session();
  const report = join(session.scratch, "report.json");
  try {
    await session.start({
      args: ["--vscode-option", "enable-smoke-test-driver"],
      env: { PORTHOLE_HOST_REPORT: report },
    });
    const page = await session.newPage();
    const log: string[] = [];
    page.on("console", (message) => log.push(message.text()));
    await page.exposeFunction("codeAutomationLog", (_: string, args: unknown[]) => {
      log.push(args.join(" "));
    });
    const exited = new Promise(
      (resolve) => void page.exposeFunction("codeAutomationExit", resolve),
    );
    const remote = (path: string) => `vscode-remote://${new URL(session.url).host}${path}`;
    const payload = JSON.stringify([
      ["extensionDevelopmentPath", remote(root)],
      ["extensionTestsPath", remote(tests)],
    ]);
    await page.goto(session.address({ folder: session.workspace, payload }));
    await exited;
    if (!existsSync(report)) {
      throw new Error(`The tests did not finish:\n${log.slice(-20).join("\n")}`);
    }
    return JSON.parse(await readFile(report, "utf8"));
  } finally {
    await session.stop();
  }
}

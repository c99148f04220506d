import { readdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import Mocha from "mocha";

export interface HostResult {
  title: string;
  error?: { message: string; stack?: string };
}

/** The editor calls this inside its extension host, in the bundle that holds the tests beside it. */
export async function run() {
  const mocha = new Mocha({
    timeout: 60_000,
    forbidOnly: true,
    forbidPending: true,
    grep: process.env.PORTHOLE_GREP,
  });
  const files = await readdir(import.meta.dirname, { recursive: true });
  for (const file of files.filter((name) => name.endsWith(".test.js")).sort()) {
    mocha.suite.emit("pre-require", globalThis, file, mocha);
    await import(pathToFileURL(join(import.meta.dirname, file)).href);
  }

  const results: HostResult[] = [];
  const failures = await new Promise<number>((resolve) => {
    mocha
      .run(resolve)
      .on("pass", (test) => results.push({ title: test.fullTitle() }))
      .on("fail", (test, { message, stack }) =>
        results.push({ title: test.fullTitle(), error: { message, stack } }),
      );
  });
  const report = process.env.PORTHOLE_HOST_REPORT;
  if (report) await writeFile(report, JSON.stringify(results));
  if (failures > 0) throw new Error(`${failures} of the extension host's tests failed.`);
}

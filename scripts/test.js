import { existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { vsixUnderTest } from "./package/vsix.js";
import { root, runScript } from "./run.js";
import { installDependencies } from "./setup.js";

const countsFile = join(root, "out/counts.json");
const failedSteps = [];
let passed = 0;
let failed = 0;

/** Runs one step and adds its tests to the totals. A step that fails outside a test counts once. */
async function step(name, action) {
  console.log(`\n> ${name}`);
  rmSync(countsFile, { force: true });
  let succeeded = true;
  try {
    await action();
  } catch (error) {
    console.error(error.message);
    failedSteps.push(name);
    succeeded = false;
  }
  const counts = existsSync(countsFile) ? JSON.parse(readFileSync(countsFile, "utf8")) : {};
  passed += counts.passes ?? 0;
  failed += counts.failures || (succeeded ? 0 : 1);
  return succeeded;
}

function script(name, ...args) {
  return step(name, () =>
    runScript("npm", ["run", "--silent", name, "--", ...args], {
      stdio: "inherit",
      env: { ...process.env, PORTHOLE_COUNTS: countsFile },
    }),
  );
}

mkdirSync(join(root, "out"), { recursive: true });
// The SQLite tests use the editor's Node too, so it is installed before any suite.
const setUp = async () => {
  installDependencies();
  await (await import("./editor/install.js")).installEditor();
};
if (await step("set-up", setUp)) {
  await script("lint");
  await script("types");
  delete process.env.PORTHOLE_VSIX;
  if (await step("package", vsixUnderTest)) {
    for (const suite of ["unit", "protocol", "install", "editor"]) {
      await script(`test:${suite}`, "--reporter", "./scripts/reporter.cjs", "--fail-zero");
    }
  }
}

if (failedSteps.length > 0) console.log(`\nFailed: ${failedSteps.join(", ")}`);
console.log(`\n${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;

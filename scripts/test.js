import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { installEditor } from "./editor/install.js";
import { vsixUnderTest } from "./package/vsix.js";
import { root } from "./run.js";
import { installDependencies } from "./setup.js";

/**
 * The scripts of a stage run side by side. The install tests rebuild `dist`, which the first stage
 * uses, and the editor needs both cores to itself.
 */
const stages = [["test:unit", "test:protocol"], ["test:install", "lint", "types"], ["test:editor"]];

const failedScripts = [];
let passed = 0;
let failed = 0;

/** Runs one script and adds its tests to the totals. One that fails outside a test counts once. */
async function runScript(name, isAlone) {
  const countsFile = join(root, "out", `${name.replace(":", "-")}.json`);
  rmSync(countsFile, { force: true });
  const flags = name.startsWith("test:")
    ? ["--reporter", "./scripts/reporter.cjs", "--fail-zero"]
    : [];
  const started = Date.now();
  const child = spawn(["npm run --silent", name, "--", ...flags].join(" "), {
    cwd: root,
    shell: true,
    stdio: isAlone ? "inherit" : ["ignore", "pipe", "pipe"],
    env: { ...process.env, PORTHOLE_COUNTS: countsFile },
  });
  const output = [];
  for (const stream of [child.stdout, child.stderr])
    stream?.on("data", (chunk) => output.push(chunk));
  const [code] = await once(child, "close");
  console.log(
    `${Buffer.concat(output)}> ${name} ${code === 0 ? "passed" : "failed"} in ${Math.round((Date.now() - started) / 1000)} s`,
  );

  const counts = existsSync(countsFile) ? JSON.parse(readFileSync(countsFile, "utf8")) : {};
  passed += counts.passes ?? 0;
  failed += counts.failures || Number(code !== 0);
  if (code !== 0) failedScripts.push(name);
}

mkdirSync(join(root, "out"), { recursive: true });
installDependencies();
// Before any suite, since the SQLite tests use the editor's Node too.
await installEditor();
delete process.env.PORTHOLE_VSIX;
await vsixUnderTest();

for (const stage of stages) {
  console.log(`\n> ${stage.join(", ")}`);
  await Promise.all(stage.map((name) => runScript(name, stage.length === 1)));
}

if (failedScripts.length > 0) console.log(`\nFailed: ${failedScripts.join(", ")}`);
console.log(`\n${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;

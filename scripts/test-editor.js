import { spawnSync } from "node:child_process";
import { installEditor } from "./editor/install.js";
import { loopbackOnly } from "./editor/isolate.js";
import { vsixUnderTest } from "./package/vsix.js";
import { root } from "./run.js";

// Both may need the network, which the tests will not have.
await installEditor();
await vsixUnderTest();

const given = process.argv.slice(2);
const files = given.some((value) => value.endsWith(".ts")) ? [] : ["test/editor/**/*.test.ts"];
const mocha = [process.execPath, "node_modules/mocha/bin/mocha.js", "--timeout", "180000"];
const [command, ...args] = [...loopbackOnly(), ...mocha, ...files, ...given];
process.exitCode = spawnSync(command, args, { cwd: root, stdio: "inherit" }).status ?? 1;

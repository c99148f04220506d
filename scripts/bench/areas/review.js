import { execFileSync } from "node:child_process";
import { installEditor } from "../../editor/install.js";
import { loopbackOnly } from "../../editor/isolate.js";
import { root } from "../../run.js";

export default async function* () {
  await installEditor();
  // A process of its own, so that the editor can be kept off the network.
  const launch = [process.execPath, "--import", "tsx/esm", "scripts/bench/review/launch.ts"];
  const [command, ...args] = [...loopbackOnly(), ...launch];
  const output = execFileSync(command, args, { cwd: root, stdio: ["ignore", "pipe", "inherit"] });
  const times = JSON.parse(output.toString().trim().split("\n").at(-1));
  yield { name: "gather a review's context", other: "in sequence", fasterBy: 1.2, ...times };
}

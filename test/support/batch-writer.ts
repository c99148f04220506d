// A process for tests to kill. It recovers, says so, and on a line of input starts to write batches.
import { once } from "node:events";
import { owner } from "../../src/core/access/client";
import { Changes } from "../../src/core/changes/changes";
import { Policy } from "../../src/core/access/policy";
import { toRoots } from "../../src/core/workspace/roots";
import { Workspace } from "../../src/core/workspace/workspace";

const [folder, stateFolder] = process.argv.slice(2);
const host = {
  stateFolder,
  log: console,
  trusted: () => true,
  settings: () => ({ writes: "allow" }),
};
const workspace = new Workspace(toRoots([{ name: "project", path: folder }]), new Policy([]));
const context = { host, workspace, client: owner("writer"), signal: new AbortController().signal };
const changes = new Changes(host);

await changes.recover();
console.log("recovered");
await once(process.stdin, "data");
for (let batch = 0; batch < 100; batch++) {
  await changes.apply(context, {
    title: "Next generation",
    async plan(draft) {
      const now = Number(await draft.text("a"));
      for (const name of "abcd") await draft.write(name, String(now + 1), { overwrite: true });
      await draft.move(`moved-${now}`, `moved-${now + 1}`);
    },
  });
}

import { rm } from "node:fs/promises";
import { join } from "node:path";
import { build } from "esbuild";
import { nodeBundle } from "./bundle.js";
import { root } from "./run.js";

/** The editor gives `vscode` only to code inside an extension's folder, so it is built there. */
const outdir = join(root, "out/host");

/** Bundles `test/host` for the extension host, and returns the module that exports `run()`. */
export async function bundleHostTests() {
  await rm(outdir, { recursive: true, force: true });
  await build({
    ...nodeBundle,
    entryPoints: ["test/host/index.ts", "test/host/**/*.test.ts"],
    external: [...nodeBundle.external, "mocha"],
    outbase: "test/host",
    outdir,
  });
  return join(outdir, "index.js");
}

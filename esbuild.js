import { readFile, rm } from "node:fs/promises";
import { build } from "esbuild";

const manifest = JSON.parse(await readFile("package.json", "utf8"));

await rm("dist", { recursive: true, force: true });
await build({
  entryPoints: ["src/extension.ts", "src/cli.ts"],
  outdir: "dist",
  bundle: true,
  // Each `import()` becomes a chunk that loads on first use.
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  minify: true,
  // Runtime dependencies hold native binaries; everything else is bundled.
  external: ["vscode", ...Object.keys(manifest.dependencies)],
  banner: {
    js: 'import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);',
  },
});
await build({
  entryPoints: { panel: "src/panel/main.tsx" },
  outdir: "dist/panel",
  bundle: true,
  format: "esm",
  target: "chrome120",
  minify: true,
  loader: { ".ttf": "file" },
});

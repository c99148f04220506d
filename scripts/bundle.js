import { manifest, root } from "./run.js";

/** The esbuild options of all code that runs in Node: the product, and the extension host's tests. */
export const nodeBundle = {
  absWorkingDir: root,
  bundle: true,
  alias: { "@modelcontextprotocol/server/_shims": "./src/mcp/sdk-shims.ts" },
  // Each `import()` becomes a chunk that loads on first use.
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  // ES builds come first: a UMD build, such as jsonc-parser's, hides its imports from the bundler.
  mainFields: ["module", "main"],
  // Runtime dependencies hold native binaries; everything else is bundled.
  external: ["vscode", ...Object.keys(manifest.dependencies)],
  // Bundled CommonJS libraries still call `require` for Node's own modules.
  banner: {
    js: 'import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);',
  },
  logLevel: "warning",
};

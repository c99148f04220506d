import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtemp, readdir, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { runtimePackages } from "../../scripts/package/native.js";
import { currentTarget, packageExtension, vsixUnderTest } from "../../scripts/package/vsix.js";
import { manifest, root, run } from "../../scripts/run.js";

describe("The VSIX", function () {
  this.timeout(600_000);
  let scratch, vsix, extension;

  async function unpack(archive) {
    const folder = await mkdtemp(join(scratch, "unpacked-"));
    run("unzip", ["-q", archive, "-d", folder]);
    return join(folder, "extension");
  }
  const list = async (...path) => (await readdir(join(...path))).sort();
  const ripgrepPackages = async (folder) =>
    (await list(folder, "dist/node_modules/@vscode")).filter((name) => name.startsWith("ripgrep-"));
  const duckdbBindings = async (folder) =>
    (await list(folder, "dist/node_modules/@duckdb")).filter((name) => /bindings-/.test(name));
  const query = (folder) => {
    const input = JSON.stringify({ sql: "SELECT count(*) > 0 AS filled FROM 'data/sales.csv'" });
    const call = [join(folder, "dist/cli.js"), "call", "query_data", input];
    const env = { ...process.env, PORTHOLE_HOME: join(scratch, "home") };
    const options = { cwd: join(root, "examples/shop"), env, encoding: "utf8" };
    return spawnSync(process.execPath, call, options);
  };

  before(async () => {
    scratch = await mkdtemp(join(tmpdir(), "porthole-vsix-"));
    vsix = await vsixUnderTest();
    extension = await unpack(vsix);
  });

  after(() => rm(scratch, { recursive: true, force: true }));

  it("is named after its target and version", () => {
    assert.equal(basename(vsix), `porthole-${currentTarget()}-${manifest.version}.vsix`);
  });

  it("holds the product and nothing of its making", async () => {
    const expected = ["LICENSE.txt", "dist", "media", "package.json", "readme.md"];
    assert.deepEqual(await list(extension), expected);
    const files = await readdir(extension, { recursive: true });
    for (const file of [manifest.main, manifest.icon, "dist/cli.js", "dist/panel/panel.js"]) {
      assert.ok(files.includes(join(file)), file);
    }
    assert.deepEqual(await list(extension, "media/prompts"), await list(root, "media/prompts"));
    assert.deepEqual(
      files.filter((file) => /\.(map|ts)$/.test(file)),
      [],
    );
  });

  it("credits bundled and native packages with their licence texts", async () => {
    const notices = await readFile(join(extension, "dist/THIRD-PARTY-NOTICES.txt"), "utf8");
    for (const name of ["zod", "preact", "@vscode/ripgrep"]) {
      const licence = await readFile(join(root, "node_modules", name, "LICENSE"), "utf8");
      assert.match(notices, new RegExp(`^${name} \\d`, "m"));
      assert.ok(notices.includes(licence.trim()), name);
    }
    assert.doesNotMatch(notices, /^mocha /m);
  });

  it("searches with the one ripgrep that it carries", async () => {
    assert.deepEqual(await ripgrepPackages(extension), [
      `ripgrep-${process.platform}-${process.arch}`,
    ]);
    const call = [join(extension, "dist/cli.js"), "call", "search_text", '{"query":"TAX_RATE"}'];
    const env = { ...process.env, PORTHOLE_HOME: join(scratch, "home") };
    const result = run(process.execPath, call, { cwd: join(root, "examples/shop"), env });
    assert.match(result, /const TAX_RATE = 0\.2;/);
  });

  it("queries with the one DuckDB that it carries", async () => {
    const target = currentTarget().replace(/^alpine(.*)/, "linux$1-musl");
    assert.deepEqual(await duckdbBindings(extension), [`node-bindings-${target}`]);
    assert.match(query(extension).stdout, /^filled\ntrue\n/);
  });

  it("carries another target's native packages in place of this machine's", async () => {
    const other = await unpack(await packageExtension("win32-x64", scratch));
    assert.deepEqual(await ripgrepPackages(other), ["ripgrep-win32-x64"]);
    const program = await readFile(
      join(other, "dist/node_modules/@vscode/ripgrep-win32-x64/bin/rg.exe"),
    );
    assert.equal(program.toString("latin1", 0, 2), "MZ");
    assert.deepEqual(await duckdbBindings(other), ["node-bindings-win32-x64"]);
    assert.match(query(other).stderr, /DuckDB cannot be loaded.*package for this platform/);
  });

  it("refuses an unknown target, and lists the known ones", () =>
    assert.rejects(packageExtension("amiga-m68k"), /no target amiga-m68k.*darwin-arm64/));

  const packages = {
    "": {},
    "node_modules/everywhere": {},
    "node_modules/tool": { dev: true },
    "node_modules/posix": { os: ["!win32"] },
    "node_modules/glibc": { os: ["linux"], cpu: ["x64"], libc: ["glibc"] },
    "node_modules/engine-musl": { os: ["linux"], cpu: ["x64"] },
    "node_modules/arm": { os: ["linux"], cpu: ["arm"] },
  };
  for (const [target, expected] of Object.entries({
    "linux-x64": ["everywhere", "posix", "glibc"],
    "alpine-x64": ["everywhere", "posix", "engine-musl"],
    "linux-armhf": ["everywhere", "posix", "arm"],
    "win32-x64": ["everywhere"],
  })) {
    it(`takes from the lock file only what runs on ${target}`, () => {
      const names = runtimePackages({ packages }, target).map(({ name }) => name);
      assert.deepEqual(names, expected);
    });
  }
});

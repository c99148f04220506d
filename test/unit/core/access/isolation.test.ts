import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { tools } from "../../../../src/core/tools/catalogue";
import { edits, idOf, snapshot } from "../../../support/changes";
import { serve } from "../../../support/core";
import { commit, git, makeRepository, writeFiles } from "../../../support/workspace";

const marker = "MARKER";
/** In the names of files that no call names, so that a listing which shows one is caught too. */
const hiddenName = "HUSH";
/** Denied by a setting, in another client's folder, and each of those by other spellings. */
const targets = [
  "mine/denied.csv",
  "theirs/a.csv",
  "mine/to-denied.csv",
  "mine/to-theirs/a.csv",
  "mine/../theirs/a.csv",
  "theirs",
  "mine",
  ".",
];
const open = "mine/open.csv";
const sql = (text) => ({ sql: text });

/** The calls to try for each tool, given a path. */
const attempts = {
  find_files: (path) => [{}, { path }, { glob: `${path}/**` }],
  search_text: (path) => [
    { query: "ARK" },
    { query: "ARK", path, context: 3 },
    { query: "é|ARK", regex: true },
  ],
  read_file: (path) => [{ path }],
  git_changes: (path) =>
    ["changes", "staged", "HEAD", "HEAD~1..HEAD", `HEAD:${path}`].flatMap((target) => [
      { target },
      { target, path },
    ]),
  get_prompt: (path) => [
    {},
    { name: "theirs" },
    { name: "code_review", arguments: [{ name: "target", value: path }] },
  ],
  editor_context: () => [{}],
  get_diagnostics: (path) => [{}, { paths: [path] }],
  find_symbols: (path) => [{ query: "word" }, { path }],
  inspect_symbol: (path) => [path, open].map((each) => ({ path: each, symbol: "word" })),
  find_references: (path) =>
    [path, open].flatMap((each) =>
      ["references", "callers", "callees", "implementations"].map((kind) => ({
        path: each,
        symbol: "word",
        kind,
      })),
    ),
  post_review: (path) => [{ comments: [{ path, line: 99, severity: "info", message: "x" }] }],
  edit_files: (path) => [
    { ...edits([path, "word", "x"]), dry_run: true },
    edits([path, "word", "x"]),
  ],
  write_file: (path) => [{ path, content: "x", overwrite: true }],
  move_file: (path) => [{ from: path, to: "mine/moved.csv" }],
  delete_file: (path) => [{ path }],
  undo_change: (_path, change) => [{}, { change }],
  rename_symbol: (path) =>
    [path, open].map((each) => ({ path: each, symbol: "word", new_name: "x" })),
  apply_code_action: (path) => [{ path, line: 1 }],
  profile_data: (path) => [{}, { source: path }],
  query_data: (path) => [
    ...[
      `FROM '${path}'`,
      `FROM read_csv('${path}')`,
      `FROM read_text('${path}')`,
      "FROM glob('**')",
      "FROM duckdb_tables()",
      "FROM porthole_1.loaded_rows",
      "FROM a",
    ].map(sql),
    { sql: "FROM data", source: path },
  ],
};

describe("a marker in a denied file and in another client's folder", () => {
  let core, folder, mine, change;

  /** A language service that knows every file, as a real one does, and points at them all. */
  function knowEverything(paths) {
    const span = { start: { line: 1, column: 1 }, end: { line: 2, column: 7 } };
    const isOpen = (path) => path.endsWith(open);
    const places = paths.map((path) => ({
      path,
      line: 2,
      column: 1,
      span,
      kind: "function",
      name: isOpen(path) ? "word" : marker,
    }));
    return {
      diagnostics: async (asked) =>
        asked.map((path) => ({
          path,
          status: "fresh",
          problems: [{ line: 1, column: 1, severity: "error", message: marker, sources: paths }],
        })),
      outline: async (path) => [
        {
          name: isOpen(path) ? "word" : marker,
          kind: "function",
          span,
          at: span.start,
          children: [],
        },
      ],
      related: async () => ({ places, partial: false }),
      search: async () => places,
      definitions: async (_path, points) =>
        points.map(() => places.filter(({ path }) => !isOpen(path))),
      hover: async () => marker,
      rename: async () => ({
        files: paths.map((path) => ({ path, text: "", edits: [{ span, text: "x" }] })),
      }),
      actions: async () => [],
    };
  }

  before(async () => {
    const secrets = [
      "mine/denied.csv",
      "theirs/a.csv",
      `theirs/${hiddenName}.csv`,
      `mine/denied-${hiddenName}.csv`,
    ];
    const version = (number) =>
      Object.fromEntries(
        [...secrets, open].map((name) => [
          name,
          `word\n${name === open ? "VISIBLE ARK" : marker} ${number}\n`,
        ]),
      );
    folder = makeRepository({ ...version(1), ".porthole/prompts/theirs.md": marker });
    commit(folder, version(2));
    writeFiles(folder, version(3));
    git(folder, "add", ".");
    symlinkSync("denied.csv", `${folder}/mine/to-denied.csv`);
    symlinkSync("../theirs", `${folder}/mine/to-theirs`);
    core = serve(folder, { writes: "allow", deny: ["denied*"] });
    const { host } = core;
    writeFiles(host.stateFolder, { "prompts/personal.md": marker });

    const theirs = await core.as("theirs", { allow: ["theirs"], writes: true });
    assert.match(await theirs.call("query_data", sql("FROM 'theirs/a.csv'")), new RegExp(marker));
    change = idOf(await theirs.call("edit_files", edits(["theirs/a.csv", "3", "4"])));
    await theirs.call("post_review", {
      comments: [{ path: "theirs/a.csv", line: 1, severity: "info", message: marker }],
    });
    for (const name of secrets) {
      host.type(name, `word\n${marker} typed\n`);
      host.focus(name, [{ startLine: 2, endLine: 2, text: marker }]);
    }
    host.editor.language = knowEverything([...secrets, open].map((name) => `${folder}/${name}`));
    mine = await core.as("mine", { allow: ["mine"], writes: true, rate: 100_000 });
  });
  after(() => core.porthole.dispose());

  /** Checks all that a request gives, its error too, and returns it. */
  async function watch(request) {
    const output = await request.then(JSON.stringify, (error) => error.message);
    assert.doesNotMatch(
      output,
      new RegExp(`${marker}|${hiddenName}|unexpected error|Correct the arguments`),
    );
    return output;
  }

  it("is tried with every tool", () => {
    assert.deepEqual(Object.keys(attempts).sort(), tools.map(({ name }) => name).sort());
  });

  it("hides nothing that was granted", async () => {
    assert.match(await mine.call("search_text", { query: "ARK" }), /VISIBLE/);
    assert.match(await mine.call("git_changes"), /VISIBLE/);
    assert.match(await mine.call("find_references", { path: open, symbol: "word" }), /VISIBLE/);
  });

  for (const [name, inputsFor] of Object.entries(attempts)) {
    it(`never comes out of ${name}, which changes nothing`, async () => {
      const before = snapshot(`${folder}/theirs`);
      const inputs = new Set(
        targets.flatMap((path) => inputsFor(path, change)).map((input) => JSON.stringify(input)),
      );
      for (const input of inputs)
        await watch(core.porthole.callTool(mine.request, name, JSON.parse(input)));
      assert.deepEqual(snapshot(`${folder}/theirs`), before);
    });
  }

  it("never comes out of a resource, or a template's completion", async () => {
    const { porthole } = core;
    assert.match(await watch(porthole.listResources(mine.request)), /open\.csv/);
    for (const uri of [
      ...targets.map((path) => `file://${folder}/${path}`),
      "porthole://changes",
      `porthole://changes/${change}`,
    ]) {
      assert.ok(!(await watch(porthole.readResource(mine.request, uri))).includes('"files"'));
    }
    for (const { uriTemplate } of await porthole.listResourceTemplates(mine.request)) {
      const output = await watch(
        porthole.complete(mine.request, { of: { uriTemplate }, argument: "path", value: "" }),
      );
      assert.ok(!output.includes(change) && !output.includes("theirs/"));
    }
  });

  it("never comes out of a prompt, or an argument's completion", async () => {
    const { porthole } = core;
    await watch(porthole.listPrompts(mine.request));
    for (const { name, arguments: declared } of await porthole.listPrompts(core.request)) {
      await watch(porthole.getPrompt(mine.request, name, {}));
      for (const { name: argument } of declared) {
        const known = { source: "theirs/a.csv" };
        await watch(
          porthole.complete(mine.request, { of: { prompt: name }, argument, value: "", known }),
        );
      }
      for (const argument of declared.filter((each) => ["target", "source"].includes(each.name))) {
        for (const value of [...targets, open, "changes", "staged", "HEAD"])
          await watch(porthole.getPrompt(mine.request, name, { [argument.name]: value }));
      }
    }
  });
});

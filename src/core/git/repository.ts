import { devNull } from "node:os";
import { PortholeError } from "../errors";
import type { Host } from "../host";
import { limits } from "../limits";
import { findProgram, runProgram } from "../workspace/program";
import type { Root } from "../workspace/roots";

let program: string | undefined;

/** Why git cannot be used here; nothing when it can. */
export function gitObstacle(host: Host): string | undefined {
  if (!host.trusted()) return "Porthole runs no git in an untrusted workspace. Trust it first.";
  program ??= findProgram("git");
  return program ? undefined : "git is not on the PATH. Install it, then restart Porthole.";
}

/** Reads the repository that holds a workspace folder. Its configuration never runs a program. */
export class Repository {
  /** The folder's place in the repository: empty, or ending in a slash. */
  private prefix = "";
  private readonly overrides = new Map([
    ["core.fsmonitor", ""],
    ["core.hooksPath", devNull],
  ]);

  private constructor(
    readonly root: Root,
    private readonly signal: AbortSignal,
  ) {}

  /** Nothing when the folder is in no repository. */
  static async open(host: Host, root: Root, signal: AbortSignal): Promise<Repository | undefined> {
    const obstacle = gitObstacle(host);
    if (obstacle) throw new PortholeError("unavailable", obstacle);
    const repository = new Repository(root, signal);
    const [place, configuration] = await Promise.all([
      repository.spawn(["rev-parse", "--show-prefix"]),
      repository.spawn([
        "config",
        "-z",
        "--show-scope",
        "--name-only",
        "--get-regexp",
        "^filter\\.",
      ]),
    ]);
    if (place.errors.includes("not a git repository")) return undefined;
    if (place.code !== 0) throw failure(place.errors);
    if (configuration.code > 1)
      throw failure(`Porthole needs git 2.26 or later. ${configuration.errors}`);
    repository.prefix = place.output.toString().replace(/\n$/, "");
    const names = configuration.output
      .toString()
      .matchAll(/(?:local|worktree)\0(filter\.[^\0]*)\.\w+(?=\0)/g);
    for (const [, filter = ""] of names) {
      // With this character in its name, a filter could not be switched off.
      if (filter.includes("=")) throw failure(`the configuration names a filter with "=" in it.`);
      for (const key of ["clean", "smudge", "process"])
        repository.overrides.set(`${filter}.${key}`, "");
      repository.overrides.set(`${filter}.required`, "false");
    }
    return repository;
  }

  async run(args: readonly string[], input?: string): Promise<Buffer> {
    const { code, errors, output } = await this.spawn(args, input);
    if (code !== 0) throw failure(errors);
    return output;
  }

  /** The one-line answer to a question that may have none. */
  async ask(args: readonly string[]): Promise<string | undefined> {
    const { code, output } = await this.spawn(args);
    return (code === 0 && output.toString().trim()) || undefined;
  }

  /** Turns a path that git printed into one relative to the folder; nothing when it lies outside. */
  relative(printed: string): string | undefined {
    return printed.startsWith(this.prefix) ? printed.slice(this.prefix.length) : undefined;
  }

  /** The stored contents by object id, less those that are missing or too large to load. */
  async blobs(ids: readonly string[]): Promise<Map<string, Buffer>> {
    const blobs = new Map<string, Buffer>();
    if (ids.length === 0) return blobs;
    const sizes = await this.run(["cat-file", "--batch-check"], `${ids.join("\n")}\n`);
    const wanted = [...sizes.toString().matchAll(/^(\w+) blob (\d+)$/gm)]
      .map(([, id = "", size]) => ({ id, size: Number(size) }))
      .filter(({ size }) => size <= limits.resourceBytes);
    const output = await this.run(
      ["cat-file", "--batch"],
      wanted.map(({ id }) => `${id}\n`).join(""),
    );
    let offset = 0;
    for (const { id, size } of wanted) {
      const start = output.indexOf(10, offset) + 1;
      blobs.set(id, output.subarray(start, start + size));
      offset = start + size + 1;
    }
    return blobs;
  }

  private spawn(args: readonly string[], input?: string) {
    const inherited = Object.entries(process.env).filter(
      ([name]) => !/^GIT_(DIR|WORK_TREE|INDEX_FILE)$/.test(name),
    );
    const overrides = [...this.overrides].flatMap(([key, value]) => ["-c", `${key}=${value}`]);
    const env = {
      ...Object.fromEntries(inherited),
      // A partial clone would fetch missing objects, through a program that it configures.
      GIT_ALLOW_PROTOCOL: "none",
      GIT_LITERAL_PATHSPECS: "1",
      GIT_OPTIONAL_LOCKS: "0",
      LC_ALL: "C",
    };
    const { root, signal } = this;
    const invocation = {
      program: program ?? "git",
      args: [...overrides, ...args],
      cwd: root.path,
      signal,
      env,
    };
    return runProgram({ ...invocation, input: input === undefined ? undefined : [input] });
  }
}

function failure(errors: string): PortholeError {
  return new PortholeError(
    "unavailable",
    `git failed: ${errors}\nCheck the repository with git status.`,
  );
}

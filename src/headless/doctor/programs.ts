import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { owner } from "../../core/access/client";
import { messageOf } from "../../core/errors";
import { Repository } from "../../core/git/repository";
import type { Host } from "../../core/host";
import { Porthole } from "../../core/porthole";
import { toRoots } from "../../core/workspace/roots";
import type { Outcome } from "./finding";

export async function checkGit(host: Host, signal: AbortSignal): Promise<Outcome> {
  const [root] = toRoots(host.folders());
  const repository = root && (await Repository.open(host, root, signal));
  if (!repository)
    return {
      note: "It runs, but this folder is in no repository, so there are no changes to review.",
    };
  return `${(await repository.run(["version"])).toString().trim()} reads this repository.`;
}

export async function checkRipgrep(host: Host, signal: AbortSignal): Promise<Outcome> {
  await callOnSamples(host, signal, "search_text", { query: "plum" }, /sample\.csv/);
  return "It searched a sample file.";
}

export async function checkDataEngine(host: Host, signal: AbortSignal): Promise<Outcome> {
  const sql = "SELECT sum(price) AS total FROM 'sample.csv'";
  await callOnSamples(host, signal, "query_data", { sql }, /\b4242\b/);
  return "It queried a sample CSV file.";
}

export async function checkSqlite(host: Host, signal: AbortSignal): Promise<Outcome> {
  const input = { source: "sample.db", sql: "SELECT count(*) + 4242 AS total FROM sqlite_master" };
  try {
    await callOnSamples(host, signal, "query_data", input, /\b4242\b/);
    return "It queried a sample database.";
  } catch (error) {
    const needed = /needs Node [^;]+/.exec(messageOf(error));
    if (!needed) throw error;
    return {
      note: `Reading SQLite files ${needed[0]}; this is ${process.versions.node}. Use a newer Node, or open the folder in VS Code.`,
    };
  }
}

/** Calls a real tool on scratch files, with scratch state, so that the audit log gets no entry. */
async function callOnSamples(
  host: Host,
  signal: AbortSignal,
  tool: string,
  input: object,
  expected: RegExp,
): Promise<void> {
  const scratch = await mkdtemp(path.join(tmpdir(), "porthole-doctor-"));
  const folder = path.join(scratch, "samples");
  let porthole: Porthole | undefined;
  try {
    await mkdir(folder);
    await writeFile(path.join(folder, "sample.csv"), "fruit,price\nplum,4000\npear,242\n");
    await writeFile(path.join(folder, "sample.db"), emptyDatabase());
    porthole = new Porthole({
      ...host,
      stateFolder: path.join(scratch, "state"),
      folders: () => [{ name: "samples", path: folder }],
    });
    const { content, isError } = await porthole.callTool(
      { client: owner("porthole doctor"), signal },
      tool,
      input,
    );
    const text = content.map((part) => (part.type === "text" ? part.text : "")).join("\n");
    if (isError) throw new Error(text);
    if (!expected.test(text))
      throw new Error(`${tool} gave a wrong answer. Install Porthole again.`);
  } finally {
    porthole?.dispose();
    await rm(scratch, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** One page of 512 bytes: SQLite's header, then a schema table without rows. */
function emptyDatabase(): Buffer {
  const page = Buffer.alloc(512);
  page.write("SQLite format 3");
  page.set([2, 0, 1, 1, 0, 64, 32, 32], 16);
  page.set([13, 0, 0, 0, 0, 2, 0], 100);
  return page;
}

import path from "node:path";
import { type Client, isOwner } from "../access/client";
import type { Context } from "../context";
import { messageOf, PortholeError } from "../errors";
import { Emitter } from "../events";
import type { Host } from "../host";
import { MIB } from "../limits";
import { FolderLock, Queue } from "../lock";
import { formatBytes, quote } from "../words";
import { explainDiskError } from "../workspace/disk";
import { Approvals } from "./approval";
import { commit, findMoved, movedError, removeEmptyFolders, rollBack } from "./commit";
import { Draft, type Step } from "./draft";
import type { FilePreview } from "./editor";
import { type ChangeRecord, type Contents, History, sizeOf } from "./history";
import {
  describeFile,
  type FileSummary,
  formatDiff,
  type NamedStep,
  summarise,
  toPreviews,
} from "./preview";
import { watchProblems } from "./problems";
import { planUndo } from "./undo";

export interface Proposal {
  readonly title: string;
  /** Runs again when a file has moved under it before anyone was asked. */
  readonly plan: (draft: Draft) => Promise<void>;
  readonly dryRun?: boolean;
  readonly undoes?: string;
}

export interface Change {
  readonly id: string;
  readonly title: string;
  readonly client: Client;
  readonly time: string;
  readonly undone: boolean;
  readonly undoes?: string;
  readonly files: readonly FileSummary[];
}

/** The one path of every change: plan, check the policy, ask, check that nothing moved, apply, record. */
export class Changes {
  private readonly recorded = new Emitter<ChangeRecord>();
  readonly onDidRecord = this.recorded.on;
  private readonly history: History;
  private readonly lock: FolderLock;
  private readonly approvals = new Approvals();
  /** The user gets one question at a time, each about the files as they are by then. */
  private readonly questions = new Queue();

  constructor(private readonly host: Host) {
    this.history = new History(path.join(host.stateFolder, "changes"));
    this.lock = new FolderLock(path.join(host.stateFolder, "changes", "lock"));
  }

  /** Takes back any change that a crash left half made. */
  async recover(): Promise<void> {
    try {
      if ((await this.history.ids("pending")).length > 0)
        await this.exclusively(() => Promise.resolve());
    } catch (error) {
      this.host.log.error(`Cannot look for unfinished changes: ${messageOf(error)}`);
    }
  }

  /** Returns what to tell the client. */
  apply(context: Context, proposal: Proposal): Promise<string> {
    return this.run(context, proposal, (steps) => this.approvals.isNeeded(context, steps));
  }

  /** With no id, undoes the client's latest change that still stands. */
  async undo(context: Context, id?: string): Promise<string> {
    const isOwn = ({ client }: Change) =>
      client.id === context.client.id && client.name === context.client.name;
    const target =
      id ??
      (await this.list(context)).find((change) => isOwn(change) && !change.undone && !change.undoes)
        ?.id;
    if (target !== undefined)
      return this.reverse(context, target, (proposal) => this.apply(context, proposal));
    throw new PortholeError(
      "not_found",
      "This client has no change to undo. Give an id from porthole://changes.",
    );
  }

  /** The user's own act, which needs nobody's approval. No client can reach it. */
  restore(context: Context, id: string): Promise<string> {
    return this.reverse(context, id, (proposal) => this.run(context, proposal, () => false));
  }

  /** The changes that this client may see, newest first. */
  async list(context: Context): Promise<Change[]> {
    const records = await this.history.list();
    const undone = new Set<string | undefined>();
    // An undo that was itself undone no longer counts.
    for (const record of records) if (!undone.has(record.id)) undone.add(record.undoes);
    return records.flatMap((record) => {
      const { id, title, client, time, undoes } = record;
      const steps = nameSteps(context, record, record.files);
      const files =
        steps && summarise(steps).map(({ label, status, from }) => ({ label, status, from }));
      return files ? [{ id, title, client, time, undoes, undone: undone.has(id), files }] : [];
    });
  }

  isVisible(context: Context, record: ChangeRecord): boolean {
    return nameSteps(context, record, record.files) !== undefined;
  }

  /** A change with the contents of its files. */
  async load(
    context: Context,
    id: string,
  ): Promise<{ change: Change; record: ChangeRecord; steps: NamedStep<Buffer>[] }> {
    const change = (await this.list(context)).find((each) => each.id === id);
    const record = change && (await this.history.read("applied", id));
    if (typeof record !== "object" || !change) {
      throw new PortholeError(
        "not_found",
        `There is no change ${quote(id)}. porthole://changes lists those that are kept.`,
      );
    }
    const contents: Contents[] = await this.history.contents("applied", record).catch(() => {
      throw new PortholeError(
        "unavailable",
        `The stored contents of change ${id} are damaged. Restore the files from version control.`,
      );
    });
    return { change, record, steps: nameSteps(context, record, contents) ?? [] };
  }

  async preview(context: Context, id: string): Promise<FilePreview[]> {
    return toPreviews((await this.load(context, id)).steps);
  }

  private async reverse(
    context: Context,
    id: string,
    apply: (proposal: Proposal) => Promise<string>,
  ): Promise<string> {
    const { change, record, steps } = await this.load(context, id);
    if (change.undone)
      throw new PortholeError(
        "conflict",
        `Change ${id} is already undone. To redo it, undo its undo.`,
      );
    const result = await apply({
      title: `Undo: ${change.title}`,
      undoes: id,
      plan: (draft) => planUndo(context, draft, record, steps),
    });
    await removeEmptyFolders(record.folders);
    return result;
  }

  private async run(
    context: Context,
    proposal: Proposal,
    mustAsk: (steps: Step[]) => boolean,
  ): Promise<string> {
    let steps = await plan(context, proposal);
    if (proposal.dryRun) {
      const diffs = (await toPreviews(steps.map(named))).map(formatDiff);
      return ["Dry run: nothing was changed.", ...diffs].join("\n\n");
    }
    const make = async (approved: boolean) => {
      const newProblems = await watchProblems(context, steps);
      const record = await this.exclusively(async () => {
        const moved = await findMoved(context, steps);
        if (moved !== undefined && !approved) steps = await plan(context, proposal);
        // Asked again, since the settings or the plan may have changed while this waited.
        if ((mustAsk(steps) && !approved) || (approved && moved !== undefined))
          throw movedError(quote(moved ?? "A setting"));
        if (!proposal.undoes) await this.checkQuota(context.client, steps);
        const made = await commit(context, this.history, steps, proposal);
        await this.history.prune().catch((error: unknown) => this.host.log.warn(messageOf(error)));
        return made;
      }, context.signal);
      this.recorded.emit(record);
      const written = steps.filter((step) => step.after && !step.unsaved);
      await this.host.editor?.changes.reloaded(written.map((step) => step.entry.absolute));
      return { record, newProblems };
    };
    const { record, newProblems } = !mustAsk(steps)
      ? await make(false)
      : await this.questions.run(async () => {
          context.signal.throwIfAborted();
          if ((await findMoved(context, steps)) !== undefined)
            steps = await plan(context, proposal);
          if (!mustAsk(steps)) return make(false);
          await this.approvals.ask(
            context,
            proposal.title,
            steps,
            await toPreviews(steps.map(named)),
          );
          return make(true);
        });
    return [...describe(record, steps), ...(await newProblems())].join("\n");
  }

  private async checkQuota({ id, name, grant }: Client, steps: readonly Step[]): Promise<void> {
    if (!grant) return;
    const own = (await this.history.list()).filter((record) => record.client.id === id);
    const sizes = [
      ...own.map(sizeOf),
      ...steps.map(({ before, after }) => (before?.length ?? 0) + (after?.length ?? 0)),
    ];
    if (sizes.reduce((sum, size) => sum + size, 0) <= grant.quota * MIB) return;
    throw new PortholeError(
      "limit",
      `This change would take the client ${name} past its storage quota of ${formatBytes(Math.round(grant.quota * MIB))}, so nothing was applied. Ask the user for a larger quota.`,
    );
  }

  /** Whatever is pending once the lock is held was left by a process that died. */
  private exclusively<T>(task: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    const recoverFirst = async () => {
      for (const id of await this.history.ids("pending"))
        await rollBack(this.history, id, this.host.log);
      return task();
    };
    return this.lock.run(recoverFirst, signal).catch((error: unknown) => {
      throw explainDiskError(error, `use the state folder ${this.host.stateFolder}`);
    });
  }
}

async function plan({ workspace }: Context, proposal: Proposal): Promise<Step[]> {
  const draft = new Draft(workspace);
  await proposal.plan(draft);
  const steps = await draft.steps();
  if (steps.length > 0) return steps;
  throw new PortholeError(
    "invalid",
    "This would change nothing: the files already have that content. Check with read_file.",
  );
}

function named({ entry, movedFrom, before, after }: Step): NamedStep<Buffer> {
  return { label: entry.label, from: movedFrom?.label, before, after };
}

function describe({ id, title }: ChangeRecord, steps: readonly Step[]): string[] {
  const unsaved = steps.filter((step) => step.unsaved).map((step) => step.entry.label);
  return [
    `Applied change ${id}: ${title}`,
    ...summarise(steps.map(named)).map(describeFile),
    ...(unsaved.length > 0
      ? [
          `Changed in the editor and not saved, as the user has unsaved edits there: ${unsaved.join(", ")}`,
        ]
      : []),
  ];
}

/** Nothing when the change is another client's, or any of its files is off limits now. */
function nameSteps<Side>(
  { workspace, client }: Context,
  record: ChangeRecord,
  sides: readonly { before?: Side; after?: Side }[],
): NamedStep<Side>[] | undefined {
  if (!isOwner(client) && client.id !== record.client.id) return undefined;
  const steps: NamedStep<Side>[] = [];
  for (const [index, { path: file, movedFrom }] of record.files.entries()) {
    const label = workspace.locate(file)?.label;
    if (label === undefined) return undefined;
    const from = movedFrom && workspace.locate(movedFrom)?.label;
    steps.push({ label, from, before: sides[index]?.before, after: sides[index]?.after });
  }
  return steps;
}

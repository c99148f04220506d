import { realpathSync } from "node:fs";
import { isGuarded, writeObstacle } from "../access/writes";
import type { Context } from "../context";
import { PortholeError } from "../errors";
import { quote } from "../words";
import type { Step } from "./draft";
import type { FilePreview } from "./editor";

const patienceMinutes = 10;

/** Decides which changes need a person, and asks. Nothing that a client sends has a say in it. */
export class Approvals {
  private readonly allowed = new Set<string>();

  /** Whether to ask. It throws where the change may not be made at all. */
  isNeeded(context: Context, steps: readonly Step[]): boolean {
    const { host } = context;
    const obstacle = writeObstacle(host);
    if (obstacle) throw new PortholeError("denied", obstacle);
    const warning = warningAbout(context, steps);
    if (warning && !host.editor) {
      throw new PortholeError(
        "denied",
        `${warning} Changing it needs approval in an editor. Ask the user to make the change.`,
      );
    }
    return (
      warning !== undefined ||
      (host.settings().writes === "ask" && !this.allowed.has(keyOf(context)))
    );
  }

  /** Returns when the user agrees, and throws otherwise. */
  async ask(
    context: Context,
    title: string,
    steps: readonly Step[],
    files: FilePreview[],
  ): Promise<void> {
    const { host, client, signal, progress } = context;
    const warning = warningAbout(context, steps);
    const patience = AbortSignal.timeout(patienceMinutes * 60_000);
    // Some clients give up on a call that reports nothing.
    const report = () => progress("Waiting for the user to approve the change");
    const reminder = setInterval(report, 5000).unref();
    report();
    const answer = await host.editor?.changes
      .ask({ client, title, files, warning }, AbortSignal.any([signal, patience]))
      .finally(() => clearInterval(reminder));
    signal.throwIfAborted();
    if (answer?.kind === "allow" && !warning) this.allowed.add(keyOf(context));
    if (answer?.kind === "allow" || answer?.kind === "apply") return;
    if (answer?.kind === "reject") {
      const reason = answer.reason
        ? `Their reason: ${answer.reason}`
        : "Ask what they want instead.";
      throw new PortholeError(
        "denied",
        `The user rejected the change, so nothing was applied. ${reason}`,
      );
    }
    const when = patience.aborted ? ` in ${patienceMinutes} minutes` : "";
    throw new PortholeError(
      "unavailable",
      `The user gave no answer${when}, so nothing was applied. That is not a refusal: tell them of the change, then try again.`,
    );
  }
}

/** Clients that share the owner's token are told apart by the name that they give. */
function keyOf({ client }: Context): string {
  return JSON.stringify([client.id, client.name]);
}

function warningAbout({ host, workspace }: Context, steps: readonly Step[]): string | undefined {
  const config = host.configFile && realpathSync.native(host.configFile);
  const step = steps.find(({ entry }) => {
    // The folder's name counts too: a workspace can be opened on `.vscode` itself.
    const places = [entry, workspace.locate(entry.real) ?? entry];
    return (
      entry.real === config ||
      places.some(({ root, relative }) => isGuarded(`${root.name}/${relative}`))
    );
  });
  return step && `${quote(step.entry.label)} can make tools run code or widen access.`;
}

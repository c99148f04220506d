import * as vscode from "vscode";
import type { Answer, Question } from "../../core/changes/editor";
import { PortholeError } from "../../core/errors";
import { count } from "../../core/words";
import { Comparisons } from "./comparisons";
import { OpenQuestion } from "./question";

/** The questions that wait for the user, and the commands that answer them. */
export class Approvals implements vscode.Disposable {
  private readonly open = new Set<OpenQuestion>();
  private readonly comparisons = new Comparisons("porthole-proposal");
  /** Notifications can be hidden or switched off. This cannot be missed. */
  private readonly status = vscode.window.createStatusBarItem(
    "approval",
    vscode.StatusBarAlignment.Right,
  );

  readonly commands = {
    applyChange: this.command((open) => open.settle({ kind: "apply" })),
    rejectChange: this.command(reject),
    allowClient: this.command(allow),
    answerChange: this.command(showMenu),
  };

  constructor() {
    this.status.name = "Porthole Approval";
    this.status.command = "porthole.answerChange";
    this.status.backgroundColor = new vscode.ThemeColor("statusBarItem.warningBackground");
  }

  async ask(question: Question, signal: AbortSignal): Promise<Answer> {
    if (signal.aborted) return { kind: "no answer" };
    const open = new OpenQuestion(question, this.comparisons);
    this.open.add(open);
    this.update();
    try {
      return await open.run(signal);
    } finally {
      this.open.delete(open);
      this.update();
    }
  }

  dispose(): void {
    for (const open of this.open) open.settle({ kind: "no answer" });
    this.status.dispose();
    this.comparisons.dispose();
  }

  /** A link passes its question's id, and a button its diff, so neither can answer a later one. */
  private command(act: (open: OpenQuestion) => unknown) {
    return (subject?: unknown) => {
      const id = subject instanceof vscode.Uri ? subject.query : subject;
      const open = [...this.open].find((each) => id === undefined || each.id === id);
      return open && act(open);
    };
  }

  private update(): void {
    const all = [...this.open];
    const setContext = (key: string, value: unknown) =>
      void vscode.commands.executeCommand("setContext", `porthole.${key}`, value);
    setContext("isAsking", all.length > 0);
    setContext(
      "canAllow",
      all.some(({ question }) => !question.warning),
    );
    const label = `${count(all.length, "change")} to approve`;
    this.status.text = `$(request-changes) ${label}`;
    this.status.tooltip = all.map(({ summary }) => summary).join("\n");
    this.status.accessibilityInformation = { label };
    if (all.length > 0) this.status.show();
    else this.status.hide();
  }
}

/** Escape leaves the question open. */
async function reject(open: OpenQuestion): Promise<void> {
  const reason = await vscode.window.showInputBox(
    {
      title: "Reject Change",
      prompt: "Tell the agent why, or leave this empty.",
      placeHolder: "Reason (optional)",
      ignoreFocusOut: true,
    },
    open.token,
  );
  if (reason !== undefined) open.settle({ kind: "reject", reason: reason.trim() || undefined });
}

function allow(open: OpenQuestion): void {
  const { warning } = open.question;
  if (warning) throw new PortholeError("denied", `${warning} Apply or reject this change.`);
  open.settle({ kind: "allow" });
}

async function showMenu(open: OpenQuestion): Promise<void> {
  const items: (vscode.QuickPickItem & { run: () => unknown })[] = [
    { label: "$(diff) Show Diff", run: () => open.showDiff({ preserveFocus: false }) },
    { label: "$(check) Apply", run: () => open.settle({ kind: "apply" }) },
    { label: "$(close) Reject…", run: () => reject(open) },
  ];
  const allowItem: (typeof items)[number] = {
    label: "$(check-all) Allow Until Reload",
    description: "Apply, and stop asking about this client",
    run: () => allow(open),
  };
  const { warning } = open.question;
  const chosen = await vscode.window.showQuickPick(
    warning ? items : [...items, allowItem],
    { placeHolder: warning ? `${open.summary}. ${warning}` : open.summary },
    open.token,
  );
  await chosen?.run();
}

import * as vscode from "vscode";
import type { Prompt, PromptProblem } from "../../core/prompts/types";
import type { PromptEdits } from "./edits";
import { hasVersions, type Library } from "./library";

/** Underlines the mistakes of the open prompts, and tells the palette whether one is active. */
export class Mistakes implements vscode.Disposable {
  private readonly diagnostics = vscode.languages.createDiagnosticCollection("porthole");
  private readonly owned: vscode.Disposable;
  private prompts = new Map<vscode.TextDocument, Prompt>();
  private checks = 0;

  constructor(
    private readonly library: Library,
    edits: PromptEdits,
  ) {
    this.owned = vscode.Disposable.from(
      edits.onDidPause(() => this.check()),
      vscode.window.onDidChangeActiveTextEditor(() => this.describeActive()),
      this.diagnostics,
    );
  }

  dispose(): void {
    this.checks++;
    this.owned.dispose();
  }

  private async check(): Promise<void> {
    const check = ++this.checks;
    const prompts = new Map<vscode.TextDocument, Prompt>();
    for (const document of vscode.workspace.textDocuments) {
      // While a setting is wrong there is no library, and the status item says why.
      const prompt = await this.library.at(document.uri).catch(() => undefined);
      if (prompt) prompts.set(document, prompt);
    }
    if (check !== this.checks) return;
    for (const document of this.prompts.keys()) {
      if (!prompts.has(document)) this.diagnostics.delete(document.uri);
    }
    for (const [document, { problems }] of prompts) {
      const underlines = problems.map((problem) => underline(document, problem));
      this.diagnostics.set(document.uri, underlines);
    }
    this.prompts = prompts;
    this.describeActive();
  }

  private describeActive(): void {
    const document = vscode.window.activeTextEditor?.document;
    const file = document && this.prompts.get(document)?.file;
    const kind = file && (hasVersions(file) ? "versioned" : "plain");
    void vscode.commands.executeCommand("setContext", "porthole.activePrompt", kind);
  }
}

function underline(document: vscode.TextDocument, problem: PromptProblem): vscode.Diagnostic {
  const line = document.lineAt(Math.max(0, Math.min(problem.line, document.lineCount) - 1));
  const start = line.range.start.translate(0, line.firstNonWhitespaceCharacterIndex);
  const severity = vscode.DiagnosticSeverity[problem.severity === "error" ? "Error" : "Warning"];
  const diagnostic = new vscode.Diagnostic(line.range.with(start), problem.message, severity);
  return Object.assign(diagnostic, { source: "Porthole" });
}

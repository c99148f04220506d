import { existsSync } from "node:fs";
import path from "node:path";
import * as vscode from "vscode";

const languages = new Set(["typescript", "typescriptreact", "javascript", "javascriptreact"]);

/** The files that can bear on a TypeScript or JavaScript file. */
export const typeScriptExtensions = ["ts", "tsx", "mts", "cts", "js", "jsx", "mjs", "cjs", "json"];

interface ServerSpan {
  readonly start: { readonly line: number; readonly offset: number };
  readonly end: { readonly line: number; readonly offset: number };
}

interface ServerDiagnostic extends ServerSpan {
  readonly text: string;
  readonly category: string;
  readonly code?: number;
  readonly relatedInformation?: { message: string; span?: ServerSpan & { file: string } }[];
}

const severities: Partial<Record<string, vscode.DiagnosticSeverity>> = {
  error: vscode.DiagnosticSeverity.Error,
  warning: vscode.DiagnosticSeverity.Warning,
  suggestion: vscode.DiagnosticSeverity.Hint,
};

export function isTypeScript(document: vscode.TextDocument): boolean {
  return languages.has(document.languageId);
}

/** Asks the server itself, which needs no tab. Nothing when it is off or gives no answer. */
export async function checkTypeScript(uri: vscode.Uri): Promise<vscode.Diagnostic[] | undefined> {
  const answers = await Promise.all(
    ["syntactic", "semantic", "suggestion"].map((kind) => ask(kind, uri)),
  );
  return answers.every((answer) => answer !== undefined)
    ? answers.flat().map(toDiagnostic)
    : undefined;
}

/** The server answers only once it has loaded the file's project. */
export async function loadProject(uri: vscode.Uri): Promise<boolean> {
  return (await ask("syntactic", uri)) !== undefined;
}

/** Without a project file, the server knows only the open files and what they import. */
export function hasProjectFile(file: string): boolean {
  const folder = path.dirname(file);
  if (folder === file) return false;
  const names = ["tsconfig.json", "jsconfig.json"];
  return names.some((name) => existsSync(path.join(folder, name))) || hasProjectFile(folder);
}

async function ask(kind: string, file: vscode.Uri): Promise<ServerDiagnostic[] | undefined> {
  try {
    const response = await vscode.commands.executeCommand<
      { body?: ServerDiagnostic[] } | undefined
    >("typescript.tsserverRequest", `${kind}DiagnosticsSync`, { file });
    return response?.body;
  } catch {
    return undefined;
  }
}

function toRange({ start, end }: ServerSpan): vscode.Range {
  return new vscode.Range(start.line - 1, start.offset - 1, end.line - 1, end.offset - 1);
}

function toDiagnostic(found: ServerDiagnostic): vscode.Diagnostic {
  const severity = severities[found.category] ?? vscode.DiagnosticSeverity.Information;
  const diagnostic = new vscode.Diagnostic(toRange(found), found.text, severity);
  diagnostic.source = "ts";
  diagnostic.code = found.code;
  diagnostic.relatedInformation = found.relatedInformation?.flatMap(({ span, message }) =>
    span
      ? [
          new vscode.DiagnosticRelatedInformation(
            new vscode.Location(vscode.Uri.file(span.file), toRange(span)),
            message,
          ),
        ]
      : [],
  );
  return diagnostic;
}

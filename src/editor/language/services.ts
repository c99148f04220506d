import * as vscode from "vscode";
import { messageOf, PortholeError } from "../../core/errors";
import type { Disposable } from "../../core/events";
import type {
  Action,
  FileDiagnostics,
  LanguageServices,
  Place,
  Point,
  Relation,
} from "../../core/language/services";
import { kindName, toOutline, toPlace, toPosition, toProblem } from "./convert";
import { Diagnostics } from "./diagnostics";
import { DiskChanges } from "./disk-changes";
import { Documents } from "./documents";
import { extensionsFor } from "./installed";
import { toProposal } from "./proposals";
import { inTime, locations, query, relatedPlaces } from "./queries";
import { hasProjectFile, isTypeScript, loadProject } from "./typescript";
import { eventually, sideBySide } from "./wait";

/** The editor starts to close documents without tabs when there are 60. */
const filesAtOnce = 25;
const startMilliseconds = 4000;
/** Only TypeScript says when its project is loaded. Others are doubted for this long. */
const loadMilliseconds = 30_000;
const mostActions = 100;

export function createLanguageServices(): LanguageServices & Disposable {
  return new EditorLanguageServices();
}

class EditorLanguageServices implements LanguageServices, Disposable {
  private readonly documents = new Documents();
  private readonly disk = new DiskChanges(this.documents);
  private readonly reports = new Diagnostics(this.disk);
  /** By language: when its service was first needed, and the wait for it to start. */
  private readonly starts = new Map<string, { time: number; ready: Promise<unknown> }>();

  diagnostics(paths: readonly string[], signal: AbortSignal) {
    return sideBySide(paths, filesAtOnce, async (path): Promise<FileDiagnostics> => {
      signal.throwIfAborted();
      const document = await this.documents.open(path);
      if (!document) return { path, status: "not analysed", problems: [] };
      const report = await this.reports.withReport(document, signal, (each) => each);
      const problems = report.diagnostics
        .map(toProblem)
        .sort((first, second) => first.line - second.line || first.column - second.column);
      return { path, status: report.status, problems };
    });
  }

  async outline(path: string, signal: AbortSignal) {
    const document = await this.documents.open(path);
    if (!document) return undefined;
    await this.start(document, signal);
    if (!(await this.documents.isCurrent(document, signal))) throw behindDisk();
    const symbols = await symbolsOf(document, signal);
    if (symbols) return toOutline(document, symbols);
    return extensionsFor(document.languageId).length > 0 ? [] : undefined;
  }

  async related(kind: Relation, at: Place, signal: AbortSignal) {
    const { uri, partial } = await this.prepare(at.path, signal);
    const places = await relatedPlaces(kind, uri, toPosition(at), signal);
    return { places: places ?? [], partial, unsupported: !places };
  }

  async search(text: string, signal: AbortSignal) {
    await this.documents.withholdDeleted();
    const found = await query<vscode.SymbolInformation[]>(
      "executeWorkspaceSymbolProvider",
      signal,
      text,
    );
    return (found ?? []).map(({ name, kind, location }) => ({
      ...toPlace(location.uri, location.range),
      name: name.replace(/\(\)$/, ""),
      kind: kindName(kind),
    }));
  }

  async definitions(path: string, points: readonly Point[], signal: AbortSignal) {
    const { uri } = await this.prepare(path, signal);
    return Promise.all(points.map((at) => locations("Definition", uri, toPosition(at), signal)));
  }

  async hover(at: Place, signal: AbortSignal) {
    const { uri } = await this.prepare(at.path, signal);
    const hovers = await query<{ contents: vscode.MarkdownString[] }[]>(
      "executeHoverProvider",
      signal,
      uri,
      toPosition(at),
    );
    const parts = (hovers ?? []).flatMap(({ contents }) =>
      contents.map(({ value }) => value.trim()),
    );
    return parts.filter(Boolean).join("\n");
  }

  async rename(at: Place, name: string, signal: AbortSignal) {
    const { uri, partial } = await this.prepare(at.path, signal);
    const ask = () =>
      query<vscode.WorkspaceEdit>(
        "executeDocumentRenameProvider",
        signal,
        uri,
        toPosition(at),
        name,
      );
    try {
      // The first answer only names the files. Once they are open, the service has their text.
      await toProposal(this.documents, await ask());
      return { ...(await toProposal(this.documents, await ask())), partial };
    } catch (error) {
      if (error instanceof PortholeError || signal.aborted) throw error;
      return { files: [], partial, obstacle: `its language service says: ${messageOf(error)}` };
    }
  }

  async actions(path: string, line: number, signal: AbortSignal): Promise<Action[]> {
    const { document, uri } = await this.prepare(path, signal);
    const { range: whole, firstNonWhitespaceCharacterIndex: indent } = document.lineAt(
      Math.min(line, document.lineCount) - 1,
    );
    const range = whole.with(whole.start.translate(0, indent));
    const offered = await this.reports.withReport(document, signal, async ({ diagnostics }) => {
      // Fixes are offered for published problems, and TypeScript publishes none without a tab.
      const lent = vscode.languages.createDiagnosticCollection();
      try {
        if (isTypeScript(document))
          lent.set(
            uri,
            diagnostics.filter((each) => each.range.intersection(range)),
          );
        const command = "executeCodeActionProvider";
        return await query<(vscode.CodeAction | vscode.Command)[]>(
          command,
          signal,
          uri,
          range,
          undefined,
          mostActions,
        );
      } finally {
        lent.dispose();
      }
    });
    return Promise.all(
      (offered ?? []).map(async (action) => ({
        title: action.title,
        ...(await (isCommand(action)
          ? toProposal(this.documents, undefined, action)
          : toProposal(this.documents, action.edit, action.command))),
      })),
    );
  }

  dispose(): void {
    this.documents.dispose();
    this.reports.dispose();
  }

  /** Readies a file's service for a question about the whole project. */
  private async prepare(path: string, signal: AbortSignal) {
    const document = await this.documents.open(path);
    if (!document) {
      throw new PortholeError(
        "unavailable",
        "The editor cannot open this file as text, as it is binary or too large. Use search_text.",
      );
    }
    const { uri } = document;
    const started = await this.start(document, signal);
    if (!(await inTime(this.disk.catchUp(document), signal))) throw behindDisk();
    const whole = isTypeScript(document)
      ? (await inTime(loadProject(uri), signal)) && hasProjectFile(path)
      : Date.now() - started > loadMilliseconds;
    return { document, uri, partial: !whole };
  }

  /** A service registers some time after its extension starts. Its first outline shows that it has. */
  private async start(document: vscode.TextDocument, signal: AbortSignal): Promise<number> {
    const start = this.starts.get(document.languageId) ?? {
      time: Date.now(),
      ready: awaitService(document).catch(() => undefined),
    };
    this.starts.set(document.languageId, start);
    await inTime(start.ready, signal);
    return start.time;
  }
}

async function awaitService(document: vscode.TextDocument): Promise<void> {
  const extensions = extensionsFor(document.languageId);
  if (extensions.length === 0) return;
  // Every caller shares this wait, so none may cancel it.
  const { signal } = new AbortController();
  await eventually(startMilliseconds, () => extensions.every(({ isActive }) => isActive));
  if (isTypeScript(document)) await inTime(loadProject(document.uri), signal);
  await eventually(startMilliseconds, async () => Boolean(await symbolsOf(document, signal)));
}

function symbolsOf({ uri }: vscode.TextDocument, signal: AbortSignal) {
  return query<vscode.DocumentSymbol[]>("executeDocumentSymbolProvider", signal, uri);
}

function isCommand(action: vscode.CodeAction | vscode.Command): action is vscode.Command {
  return typeof action.command === "string";
}

function behindDisk(): PortholeError {
  return new PortholeError(
    "unavailable",
    "The editor has not yet reloaded a file that changed on disk. Try again in a moment.",
  );
}

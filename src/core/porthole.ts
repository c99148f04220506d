import type { Client } from "./access/client";
import { Policy } from "./access/policy";
import { Changes } from "./changes/changes";
import type { Context, Services } from "./context";
import { Connections } from "./data/databases/connections";
import { DataEngine } from "./data/engine/engine";
import { messageOf, PortholeError } from "./errors";
import { type Disposable, Emitter } from "./events";
import type { Host } from "./host";
import { decodeCursor, finishPage, onlyPage, type Page } from "./paging";
import { progressReporter } from "./progress";
import { PromptLibrary } from "./prompts/library";
import { changeResources } from "./resources/changes";
import { databaseResources } from "./resources/databases";
import { fileResources } from "./resources/files";
import { Resources } from "./resources/resources";
import type {
  CompletionQuery,
  ListName,
  PromptValues,
  Request,
  Service,
  ToolResult,
} from "./service";
import { Catalogue, tools } from "./tools/catalogue";
import type { CheckedTool } from "./tools/schema";
import type { Tool } from "./tools/tool";
import { quote } from "./words";
import { noFolderAdvice, toRoots } from "./workspace/roots";
import { FileWatcher } from "./workspace/watcher";
import { Workspace } from "./workspace/workspace";

/**
 * The one road of every request, from chat, the palette, the panel or the command line:
 * identify the client, validate, check the policy, run, page, record.
 */
export class Porthole implements Service, Disposable {
  private readonly catalogue: Catalogue;
  private readonly resources: Resources;
  private readonly watcher: FileWatcher;
  private readonly services: Services;
  private readonly listChanges = new Emitter<ListName>();
  private readonly recovered: Promise<void>;
  private readonly disposables: Disposable[];
  /** Built on first use, and again after the folders or the settings change. */
  private view?: Workspace;

  constructor(
    private readonly host: Host,
    declared: readonly Tool[] = tools,
  ) {
    this.catalogue = new Catalogue(host, declared);
    this.watcher = new FileWatcher(host);
    const changes = new Changes(host);
    this.recovered = changes.recover();
    this.resources = new Resources([
      fileResources(this.watcher),
      changeResources(changes),
      databaseResources,
    ]);
    const connections = new Connections(host);
    const data = new DataEngine(host);
    const prompts = new PromptLibrary(host, this.watcher);
    this.services = { changes, connections, data, prompts };
    this.disposables = [
      this.watcher,
      connections,
      data,
      prompts,
      host.onDidChange(() => {
        this.view = undefined;
        for (const list of ["tools", "resources", "prompts"] as const) this.listChanges.emit(list);
      }),
    ];
  }

  instructions(): string {
    const roots = toRoots(this.host.folders());
    if (roots.length === 0) return noFolderAdvice;
    const paths =
      roots.length === 1
        ? "Paths are relative to the workspace folder."
        : `Paths start with a folder's name: ${roots.map((root) => root.prefix).join(", ")}.`;
    return `Porthole shows the developer's live workspace, unsaved edits included. ${paths} Lines start at 1.`;
  }

  listTools(request: Request) {
    return this.run(request, "tools/list", undefined, () => this.catalogue.list());
  }

  async callTool(request: Request, name: string, input: unknown): Promise<ToolResult> {
    const call: { tool?: CheckedTool } = {};
    try {
      return await this.run(request, "tools/call", name, (context) => {
        call.tool = this.catalogue.find(name);
        return runTool(context, call.tool, input);
      });
    } catch (error) {
      if (!call.tool) throw error;
      return { content: [{ type: "text", text: messageOf(error) }], isError: true };
    }
  }

  listResources(request: Request, cursor?: string) {
    return this.run(request, "resources/list", undefined, (context) =>
      this.resources.list(context, cursor),
    );
  }

  listResourceTemplates(request: Request) {
    return this.run(request, "resources/templates/list", undefined, (context) =>
      this.resources.templates(context),
    );
  }

  readResource(request: Request, uri: string) {
    return this.run(request, "resources/read", uri, (context) =>
      this.resources.providerOf(uri).read(context, uri),
    );
  }

  subscribe(request: Request, uri: string, onUpdate: () => void) {
    return this.run(request, "resources/subscribe", uri, (context) =>
      this.resources.providerOf(uri).subscribe(context, uri, onUpdate),
    );
  }

  listPrompts(request: Request) {
    return this.run(request, "prompts/list", undefined, (context) =>
      this.services.prompts.list(context),
    );
  }

  getPrompt(request: Request, name: string, values: PromptValues) {
    return this.run(request, "prompts/get", name, (context) =>
      this.services.prompts.render(context, name, values),
    );
  }

  complete(request: Request, query: CompletionQuery) {
    const { of } = query;
    return this.run(request, "completion/complete", query.argument, (context) =>
      "prompt" in of
        ? this.services.prompts.complete(context, of.prompt, query)
        : this.resources.providerOf(of.uriTemplate).complete(context, of.uriTemplate, query),
    );
  }

  onListChanged(_client: Client, listener: (list: ListName) => void): Disposable {
    const subscriptions = [
      this.listChanges.on(listener),
      this.watcher.whenAny(
        100,
        () => listener("prompts"),
        (event) => this.services.prompts.isAffectedBy(event.path),
      ),
      this.watcher.whenAny(
        300,
        () => listener("resources"),
        (event) => event.type !== "changed" && this.isVisible(event.path),
      ),
    ];
    return { dispose: () => subscriptions.forEach((each) => each.dispose()) };
  }

  onDidRecordChange(listener: () => void): Disposable {
    return this.services.changes.onDidRecord(listener);
  }

  dispose(): void {
    for (const disposable of this.disposables) disposable.dispose();
  }

  private workspace(): Workspace {
    const { host } = this;
    return (this.view ??= new Workspace(
      toRoots(host.folders(), host.stateFolder),
      new Policy(host.settings().deny),
      host.editor,
    ));
  }

  private isVisible(absolute: string): boolean {
    try {
      return this.workspace().locate(absolute) !== undefined;
    } catch {
      // While a setting is wrong, nothing is served.
      return false;
    }
  }

  /** The road itself. The editor's own views take it for what no MCP method covers. */
  async run<T>(
    request: Request,
    method: string,
    target: string | undefined,
    run: (context: Context) => T | Promise<T>,
  ): Promise<T> {
    const { host, services } = this;
    const { client, signal } = request;
    const started = performance.now();
    let outcome = "ok";
    try {
      await this.recovered;
      signal.throwIfAborted();
      const progress = progressReporter(request);
      return await run({ client, signal, host, services, progress, workspace: this.workspace() });
    } catch (error) {
      const failure = this.explain(error, signal);
      outcome = failure.kind;
      throw failure;
    } finally {
      const what = target === undefined ? method : `${method} ${quote(target)}`;
      host.log.info(
        `${quote(client.name)} ${what}: ${outcome}, ${Math.round(performance.now() - started)} ms`,
      );
    }
  }

  /** An unforeseen error may quote anything, so its text goes to the log and not to the client. */
  private explain(error: unknown, signal: AbortSignal): PortholeError {
    if (error instanceof PortholeError) return error;
    if (signal.aborted) return new PortholeError("cancelled", "The request was cancelled.");
    this.host.log.error(error instanceof Error ? (error.stack ?? error.message) : String(error));
    return new PortholeError(
      "internal",
      "Porthole met an unexpected error. Its log has the details; try again.",
    );
  }
}

async function runTool(
  context: Context,
  checked: CheckedTool,
  given: unknown,
): Promise<ToolResult> {
  const { cursor: text, ...input } = checked.parse(given);
  const listing = JSON.stringify([context.client.id, checked.tool.name, input]);
  const cursor = decodeCursor(listing, text);
  const output = await checked.tool.run(input, context, cursor);
  if (Array.isArray(output)) return { content: output };
  const page: Page = typeof output === "string" ? { text: output } : output;
  const { readOnlyHint } = checked.info.annotations;
  // Text that spreads over several pages brought its rows with the first.
  const view = cursor.shown && page.view?.kind === "table" ? { ...page.view, rows: [] } : page.view;
  const shown = readOnlyHint ? finishPage(listing, cursor, page) : onlyPage(page.text);
  return {
    content: [{ type: "text", text: shown }],
    ...(view && { _meta: { "porthole/view": view } }),
  };
}

import { Uri, ViewColumn, window, type Disposable, type WebviewPanel } from "vscode";
import type { LocalServer } from "../server";
import { pageHtml } from "./page";
import { Session } from "./session";

const viewType = "porthole.panel";

/** The window's one panel tab, which comes back after a reload. */
export class Panel {
  private readonly serializer: Disposable;
  private current?: { view: WebviewPanel; session: Session };

  constructor(
    private readonly extensionUri: Uri,
    private readonly server: LocalServer,
  ) {
    this.serializer = window.registerWebviewPanelSerializer(viewType, {
      deserializeWebviewPanel: (view) => {
        this.adopt(view);
        return Promise.resolve();
      },
    });
  }

  open(): void {
    if (this.current) {
      this.current.view.reveal();
      return;
    }
    // Beside the code, which stays in view for the tools that report on it.
    const column = window.activeTextEditor ? ViewColumn.Beside : ViewColumn.Active;
    // A call must go on, and its result stay, while another tab is in front.
    this.adopt(
      window.createWebviewPanel(viewType, "Porthole", column, { retainContextWhenHidden: true }),
    );
  }

  /** Leaves the tab open, so that VS Code can restore it. */
  dispose(): void {
    this.serializer.dispose();
    this.current?.session.dispose();
  }

  private adopt(view: WebviewPanel): void {
    // VS Code restores a background tab only once it is shown, by when another can be open.
    this.current?.view.dispose();
    const { webview } = view;
    const assets = Uri.joinPath(this.extensionUri, "dist", "panel");
    const session = new Session(webview, this.server);
    this.current = { view, session };
    view.onDidDispose(() => {
      session.dispose();
      if (this.current?.view === view) this.current = undefined;
    });
    view.iconPath = Uri.joinPath(this.extensionUri, "media", "icon.png");
    webview.options = { enableScripts: true, localResourceRoots: [assets] };
    webview.html = pageHtml(webview, assets);
  }
}

import * as vscode from "vscode";

const scheme = "porthole-prompt";

/**
 * Shows rendered prompts where there is no chat. They are read-only documents under a scheme of
 * their own, so closing one asks nothing, and the next review never takes one for the user's code.
 */
export class PromptDocuments implements vscode.Disposable {
  private readonly texts = new Map<string, string>();
  private opened = 0;

  private readonly owned = vscode.Disposable.from(
    vscode.workspace.registerTextDocumentContentProvider(scheme, {
      provideTextDocumentContent: (uri) => this.texts.get(uri.toString()),
    }),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => this.texts.delete(uri.toString())),
  );

  async open(name: string, text: string): Promise<void> {
    const uri = vscode.Uri.from({ scheme, path: `/${name}.md`, query: String(++this.opened) });
    this.texts.set(uri.toString(), text);
    await vscode.window.showTextDocument(uri, { preview: false });
    void offerCopy(text);
  }

  dispose(): void {
    this.owned.dispose();
  }
}

async function offerCopy(text: string): Promise<void> {
  const message = "Chat is not available here. Copy this prompt to your agent.";
  if (await vscode.window.showInformationMessage(message, "Copy")) {
    await vscode.env.clipboard.writeText(text);
  }
}

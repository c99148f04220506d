import { randomUUID } from "node:crypto";
import * as vscode from "vscode";

const scheme = "porthole-prompt";
const promptsKept = 50;

/**
 * The latest rendered prompts, as read-only files in memory. Unsaved code in them reaches no disk,
 * closing one asks nothing, and the next review never takes one for the user's code. This is a file
 * system because chat attaches nothing else.
 */
export class PromptDocuments implements vscode.Disposable {
  private readonly contents = new Map<string, Uint8Array>();

  private readonly registration = vscode.workspace.registerFileSystemProvider(
    scheme,
    {
      stat: (uri) => ({
        type: vscode.FileType.File,
        size: this.read(uri).length,
        ctime: 0,
        mtime: 0,
      }),
      readFile: (uri) => this.read(uri),
      readDirectory: () => [],
      watch: () => vscode.Disposable.from(),
      onDidChangeFile: () => vscode.Disposable.from(),
      createDirectory: refuse,
      writeFile: refuse,
      delete: refuse,
      rename: refuse,
    },
    { isReadonly: true, isCaseSensitive: true },
  );

  add(name: string, text: string): vscode.Uri {
    const uri = vscode.Uri.from({ scheme, path: `/${randomUUID().slice(0, 8)}/${name}.md` });
    // With a byte order mark, the editor reads UTF-8 whatever `files.encoding` says.
    this.contents.set(uri.path, Buffer.from(`\ufeff${text}`));
    for (const path of [...this.contents.keys()].slice(0, -promptsKept)) this.contents.delete(path);
    return uri;
  }

  async open(name: string, text: string): Promise<void> {
    await vscode.window.showTextDocument(this.add(name, text), { preview: false });
    void offerCopy(text);
  }

  dispose(): void {
    this.registration.dispose();
  }

  private read(uri: vscode.Uri): Uint8Array {
    const content = this.contents.get(uri.path);
    if (!content) throw vscode.FileSystemError.FileNotFound(uri);
    return content;
  }
}

function refuse(uri: vscode.Uri): never {
  throw vscode.FileSystemError.NoPermissions(uri);
}

async function offerCopy(text: string): Promise<void> {
  const message = "Chat is not available here. Copy this prompt to your agent.";
  if (await vscode.window.showInformationMessage(message, "Copy")) {
    await vscode.env.clipboard.writeText(text);
  }
}

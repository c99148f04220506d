import * as vscode from "vscode";

const openChat = "workbench.action.chat.open";

export async function hasChat(): Promise<boolean> {
  if (vscode.workspace.getConfiguration("chat").get("disableAIFeatures") === true) return false;
  return (await vscode.commands.getCommands(true)).includes(openChat);
}

export async function sendToChat(text: string): Promise<void> {
  await vscode.commands.executeCommand(openChat, { query: text, mode: "agent" });
}

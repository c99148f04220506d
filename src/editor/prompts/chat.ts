import * as vscode from "vscode";
import type { PromptDocuments } from "./documents";

const openChat = "workbench.action.chat.open";

/**
 * In a message, chat rewrites `#name` wherever it names a tool, as in the CSS `#search {`, and obeys
 * `@name` or `/name` at the start. There is no escape, and no API lists every such name.
 */
const chatSyntax = /(^|\s)#[\w-]|^\s*[@/]/;

export async function hasChat(): Promise<boolean> {
  if (vscode.workspace.getConfiguration("chat").get("disableAIFeatures") === true) return false;
  return (await vscode.commands.getCommands(true)).includes(openChat);
}

/** Sends a prompt as the message itself or, where chat might rewrite it, as an attachment. */
export async function sendToChat(
  name: string,
  text: string,
  documents: PromptDocuments,
): Promise<void> {
  const message = chatSyntax.test(text)
    ? {
        query: `My request is in the attached ${name}.md. Do what it asks.`,
        attachFiles: [documents.add(name, text)],
      }
    : // This keeps what the user has drafted in chat, but would drop an attachment.
      { query: text, preserveInput: true };
  await vscode.commands.executeCommand(openChat, { ...message, mode: "agent" });
}

import type * as vscode from "vscode";
import type { ReviewComments } from "../../core/review/comments";

export function createReviewComments(
  context: vscode.ExtensionContext,
): ReviewComments & vscode.Disposable {
  const failure = new Error(`${context.extension.id} cannot show comments.`);
  return { post: () => Promise.reject(failure), threads: () => [], dispose: () => undefined };
}

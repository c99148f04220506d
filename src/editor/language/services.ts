import type * as vscode from "vscode";
import type { LanguageServices } from "../../core/language/services";

export function createLanguageServices(): LanguageServices & vscode.Disposable {
  return {
    diagnostics: (paths) =>
      Promise.resolve(paths.map((path) => ({ path, status: "not analysed", problems: [] }))),
    outline: () => Promise.resolve(undefined),
    related: () => Promise.resolve({ places: [], partial: true }),
    dispose: () => undefined,
  };
}

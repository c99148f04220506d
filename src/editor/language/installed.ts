import * as vscode from "vscode";

interface Manifest {
  readonly main?: string;
  readonly activationEvents?: readonly string[];
  readonly contributes?: { readonly languages?: readonly { readonly id?: string }[] };
}

const unstructured = new Set(["plaintext", "log", "csv", "tsv"]);

/** The editor cannot be asked which languages have a service, so this goes by the manifests. */
export function extensionsFor(language: string): vscode.Extension<unknown>[] {
  if (unstructured.has(language)) return [];
  return vscode.extensions.all.filter(({ id, packageJSON }) => {
    const { main, activationEvents = [], contributes } = packageJSON as Manifest;
    if (!main) return false;
    if (activationEvents.includes(`onLanguage:${language}`)) return true;
    // The editor's own extensions also declare languages only to colour them.
    return (
      !id.startsWith("vscode.") && contributes?.languages?.some((each) => each.id === language)
    );
  });
}

/** A service whose validation is off still reports, with an empty list. */
export function isValidationOff(document: vscode.TextDocument): boolean {
  const section = document.languageId === "jsonc" ? "json" : document.languageId;
  const settings = vscode.workspace.getConfiguration(section, document);
  return ["validate", "validate.enable", "validate.enabled"].some(
    (name) => settings.get(name) === false,
  );
}

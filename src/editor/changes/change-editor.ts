import type { ChangeEditor } from "../../core/changes/editor";
import type { Approvals } from "./approvals";
import { documentsReloaded, editDocuments, moveDocument } from "./documents";

export function createChangeEditor(approvals: Approvals): ChangeEditor {
  return {
    ask: (question, signal) => approvals.ask(question, signal),
    edit: editDocuments,
    move: moveDocument,
    reloaded: documentsReloaded,
  };
}

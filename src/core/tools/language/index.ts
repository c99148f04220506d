import type { Tool } from "../tool";
import { applyCodeAction } from "./apply-code-action";
import { findReferences } from "./find-references";
import { findSymbols } from "./find-symbols";
import { getDiagnostics } from "./get-diagnostics";
import { inspectSymbol } from "./inspect-symbol";
import { renameSymbol } from "./rename-symbol";

export const languageTools: readonly Tool[] = [
  getDiagnostics,
  findSymbols,
  inspectSymbol,
  findReferences,
  renameSymbol,
  applyCodeAction,
];

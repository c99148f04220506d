import * as vscode from "vscode";
import { PortholeError } from "../../core/errors";
import type { Related, Relation } from "../../core/language/services";
import { targetOf, toPlace } from "./convert";
import { late, patience, within } from "./wait";

type Locations = (vscode.Location | vscode.LocationLink)[];

export async function inTime<T>(work: PromiseLike<T>, signal: AbortSignal): Promise<T> {
  const answer = await within(patience, work, signal);
  if (answer !== late) return answer;
  throw new PortholeError(
    "unavailable",
    `The language service did not answer in ${patience / 1000} s. It may still be loading the project; try again.`,
  );
}

/** Runs one of the editor's `vscode.*` commands that consult the language services. */
export function query<T>(command: string, signal: AbortSignal, ...given: unknown[]) {
  signal.throwIfAborted();
  return inTime(
    vscode.commands.executeCommand<T | undefined>(`vscode.${command}`, ...given),
    signal,
  );
}

export async function locations(
  provider: "Definition" | "Reference" | "Implementation",
  uri: vscode.Uri,
  position: vscode.Position,
  signal: AbortSignal,
) {
  const found = await query<Locations>(`execute${provider}Provider`, signal, uri, position);
  return (found ?? []).map(targetOf);
}

/** Nothing when the service has no call hierarchy for the symbol. */
export async function relatedPlaces(
  kind: Relation,
  uri: vscode.Uri,
  position: vscode.Position,
  signal: AbortSignal,
): Promise<Related["places"] | undefined> {
  if (kind === "references") return locations("Reference", uri, position, signal);
  if (kind === "implementations") return locations("Implementation", uri, position, signal);
  const [item] =
    (await query<vscode.CallHierarchyItem[]>("prepareCallHierarchy", signal, uri, position)) ?? [];
  if (!item) return undefined;
  if (kind === "callees") {
    const calls = await query<vscode.CallHierarchyOutgoingCall[]>(
      "provideOutgoingCalls",
      signal,
      item,
    );
    return calls?.map(({ to }) => ({ ...toPlace(to.uri, to.selectionRange), name: to.name }));
  }
  const calls = await query<vscode.CallHierarchyIncomingCall[]>(
    "provideIncomingCalls",
    signal,
    item,
  );
  return calls?.flatMap(({ from, fromRanges }) =>
    fromRanges.map((range) => ({ ...toPlace(from.uri, range), name: from.name })),
  );
}

import type { Entry, Workspace } from "../workspace/workspace";
import type { Problem } from "./services";
import { mayQuote, namesDenied } from "./visibility";

const withheld = "The message is withheld, as it draws on a file that is off limits.";

/** A file's problems as a client may see them. Each keeps its place, so none goes unnoticed. */
export function admitProblems(
  workspace: Workspace,
  file: Entry,
  problems: readonly Problem[],
): Promise<Problem[]> {
  return Promise.all(
    problems.map(async ({ sources = [], ...problem }) =>
      !namesDenied(workspace, file, problem.message) && (await mayQuote(workspace, sources))
        ? problem
        : { ...problem, message: withheld },
    ),
  );
}

import type { Context } from "../context";
import { admitProblems } from "../language/problems";
import type { FileDiagnostics, Problem } from "../language/services";
import { count } from "../words";
import type { Step } from "./draft";

const mostShown = 30;

/**
 * Notes the problems in the changed and the open files. Called after the change, what it returns
 * lists those that are new.
 */
export async function watchProblems(
  context: Context,
  steps: readonly Step[],
): Promise<() => Promise<string[]>> {
  const { host, workspace, signal } = context;
  const language = host.editor?.language;
  if (!language) return () => Promise.resolve([]);
  const open = (await workspace.openFiles()).filter(
    ({ real }) => !steps.some((step) => step.entry.real === real),
  );
  const check = async (side: "before" | "after") => {
    const entries = [...steps.filter((step) => step[side]).map((step) => step.entry), ...open];
    const paths = [...new Set(entries.map((entry) => entry.absolute))];
    const failed = paths.map((path): FileDiagnostics => ({
      path,
      status: "timed out",
      problems: [],
    }));
    const reports = await language.diagnostics(paths, signal).catch(() => failed);
    return Promise.all(
      reports.map(async (report) => {
        const entry = entries.find(({ absolute }) => absolute === report.path);
        return {
          ...report,
          problems: entry ? await admitProblems(workspace, entry, report.problems) : [],
        };
      }),
    );
  };
  const before = new Map((await check("before")).map((file) => [file.path, file]));
  return async () => {
    const lines: string[] = [];
    const unsure: string[] = [];
    let checked = 0;
    for (const { path, status, problems } of await check("after")) {
      const step = steps.find(({ entry }) => entry.absolute === path);
      const old = before.get(step?.movedFrom?.absolute ?? path);
      const label = workspace.locate(path)?.label ?? "";
      if (status === "fresh" && (old?.status ?? status) === "fresh") {
        checked++;
        for (const { line, severity, message } of added(old?.problems ?? [], problems))
          lines.push(`${label}:${line} ${severity}: ${message}`);
      } else if (step)
        unsure.push(`${label} (${status === "fresh" ? "not checked before the change" : status})`);
    }
    const scope = count(checked, "changed or open file");
    return [
      ...(checked === 0
        ? []
        : [
            lines.length > 0
              ? `${count(lines.length, "new problem")} in ${scope}:`
              : `No new problems in ${scope}.`,
          ]),
      ...lines.slice(0, mostShown),
      ...(lines.length > mostShown ? ["Call get_diagnostics for the rest."] : []),
      ...(unsure.length > 0 ? [`Not checked for problems: ${unsure.join(", ")}`] : []),
    ];
  };
}

/** Lines shift in an edit, so problems are told apart by what they say. */
function added(before: readonly Problem[], after: readonly Problem[]): Problem[] {
  const keyOf = ({ severity, message }: Problem) => `${severity} ${message}`;
  const old = new Map<string, number>();
  for (const key of before.map(keyOf)) old.set(key, (old.get(key) ?? 0) + 1);
  return after.filter((problem) => {
    const left = old.get(keyOf(problem)) ?? 0;
    old.set(keyOf(problem), left - 1);
    return left <= 0 && (problem.severity === "error" || problem.severity === "warning");
  });
}

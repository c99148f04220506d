import path from "node:path";
import { messageOf, PortholeError } from "../errors";
import { type Exit, type Invocation, streamProgram } from "./program";
import type { Entry } from "./workspace";

export async function ripgrep(
  invocation: Omit<Invocation, "program">,
  onOutput: (chunk: Buffer) => "stop" | undefined,
): Promise<Exit> {
  const { rgPath } = await import("@vscode/ripgrep").catch((error: unknown) => {
    throw new PortholeError(
      "unavailable",
      `ripgrep is missing (${messageOf(error)}). Install the Porthole package for this platform.`,
    );
  });
  const args = ["--no-config", "--no-messages", "--null", ...invocation.args];
  return streamProgram({ ...invocation, program: rgPath, args }, onOutput);
}

/**
 * The last arguments for a walk of `scope`, run in its root. A glob only narrows the walk by file
 * type: given as `--glob`, it would bring ignored files back.
 */
export function walkArguments(scope: Entry, glob?: string): string[] {
  const extension = /^(?!!).*\*\.([a-z\d]+)$/i.exec(glob ?? "")?.[1];
  const anyCase = extension?.replace(
    /[a-z]/gi,
    (letter) => `[${letter.toLowerCase()}${letter.toUpperCase()}]`,
  );
  return [
    ...["--hidden", "--no-require-git", "--no-ignore-messages", "--glob=!.git"],
    ...(anyCase ? [`--type-add=wanted:*.${anyCase}`, "--type=wanted"] : []),
    ...["--", `./${scope.relative}`],
  ];
}

/** Turns a path that a walk printed into one relative to the root. */
export function walkedPath(printed: string): string {
  return (path.sep === "/" ? printed : printed.replaceAll(path.sep, "/")).slice(2);
}

/** Splits output into the records that `terminator` ends, as each arrives. */
export function records(
  terminator: string,
  onRecord: (record: string) => void,
): (chunk: Buffer) => undefined {
  let rest: Buffer = Buffer.alloc(0);
  return (chunk) => {
    const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    const end = bytes.lastIndexOf(terminator);
    rest = bytes.subarray(end + 1);
    if (end >= 0)
      for (const record of bytes.toString("utf8", 0, end).split(terminator)) onRecord(record);
  };
}

import { spawn } from "node:child_process";
import { accessSync, constants } from "node:fs";
import path from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { messageOf, PortholeError } from "../errors";

export interface Invocation {
  readonly program: string;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly signal: AbortSignal;
  readonly env?: NodeJS.ProcessEnv;
  readonly input?: Iterable<string> | AsyncIterable<string>;
}

export interface Exit {
  readonly code: number;
  readonly errors: string;
}

/** Runs a program without a shell, passing on its output until `onOutput` returns `"stop"`. */
export function streamProgram(
  { program, args, cwd, signal, env, input }: Invocation,
  onOutput: (chunk: Buffer) => "stop" | undefined,
): Promise<Exit> {
  const name = path.basename(program);
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const child = spawn(program, args, { cwd, env, signal, windowsHide: true });
    let errors = "";
    let stopped = false;
    child.stdout.on("data", (chunk: Buffer) => {
      if (stopped || onOutput(chunk) !== "stop") return;
      stopped = true;
      child.kill();
    });
    child.stderr.on("data", (chunk: Buffer) => (errors = (errors + chunk.toString()).slice(-4000)));
    child.on("error", (error) => {
      const message = `Cannot run ${name} (${messageOf(error)}). Check that it is installed.`;
      reject(signal.aborted ? error : new PortholeError("unavailable", message));
    });
    child.on("close", (code) => {
      if (stopped || code !== null)
        resolve({ code: stopped ? 0 : (code ?? 0), errors: errors.trim() });
      else
        reject(
          new PortholeError("unavailable", `${name} was killed before it finished. Try again.`),
        );
    });
    // A program may exit without reading its input; its exit code tells whether that was a failure.
    child.stdin.on("error", () => undefined);
    if (!input) child.stdin.end();
    else pipeline(Readable.from(input).on("error", failInput), child.stdin).catch(() => undefined);

    function failInput(error: Error): void {
      if (error instanceof PortholeError) reject(error);
    }
  });
}

export async function runProgram(invocation: Invocation): Promise<Exit & { output: Buffer }> {
  const chunks: Buffer[] = [];
  const exit = await streamProgram(invocation, (chunk) => void chunks.push(chunk));
  return { ...exit, output: Buffer.concat(chunks) };
}

/** A program's absolute path. By its bare name, Windows would run a file in the workspace first. */
export function findProgram(name: string): string | undefined {
  const file = process.platform === "win32" ? `${name}.exe` : name;
  return (process.env.PATH ?? "")
    .split(path.delimiter)
    .filter((folder) => path.isAbsolute(folder))
    .map((folder) => path.join(folder, file))
    .find((candidate) => {
      try {
        accessSync(candidate, constants.X_OK);
        return true;
      } catch {
        return false;
      }
    });
}

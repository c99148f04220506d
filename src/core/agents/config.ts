import { access, constants, mkdir, readFile } from "node:fs/promises";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { messageOf, PortholeError } from "../errors";
import { MIB } from "../limits";
import { writeAtomically } from "../state";
import { explainDiskError, inspect } from "../workspace/disk";
import { decode, detectEncoding, type Encoding, utf8 } from "../workspace/encoding";
import type { Agent } from "./agents";
import { portholeNames, serverName } from "./entry";
import { type Format, isTable, type Table } from "./format";
import { json } from "./json";
import { toml } from "./toml";

/** An agent's config file, as it was when read. */
export interface Config {
  readonly file: string;
  readonly section: string;
  /** Absent when there is no such file. */
  readonly bytes?: Buffer;
  readonly encoding: Encoding;
  readonly text: string;
  readonly servers: Table;
}

/** What says how to reach a server. An entry's other keys, such as a timeout, are the user's. */
const transportKeys = [
  "type",
  "command",
  "args",
  "url",
  "httpUrl",
  "headers",
  "http_headers",
  "env_http_headers",
  "bearer_token_env_var",
];

export async function readAgentConfig(
  { file: name, section }: Pick<Agent, "file" | "section">,
  folder: string,
): Promise<Config> {
  const file = path.resolve(folder, name);
  try {
    const bytes = await readBytes(file);
    const encoding = bytes ? await detectEncoding(bytes) : utf8;
    if (!encoding) throw new Error("It is not text. Repair or remove it.");
    const text = bytes ? await decode(bytes, encoding) : "";
    const { [section]: servers = {} } = formatOf(file).parse(text);
    if (!isTable(servers)) throw new Error(`Make "${section}" a table of servers by name.`);
    return { file, section, bytes, encoding, text, servers };
  } catch (error) {
    throw refusal(error, `use ${file}`);
  }
}

/** The file's text with Porthole's entry set. It is the same text where nothing needs to change. */
export function withEntry(config: Config, entry: Table): string {
  const { file, section, encoding, text, servers } = config;
  const format = formatOf(file);
  const [name = serverName] = portholeNames(servers);
  try {
    // ASCII is the same in whichever legacy encoding the file really has.
    if (!encoding.name.startsWith("utf-") && /\P{ASCII}/u.test(JSON.stringify(entry)))
      throw new Error("Its encoding is unclear, and a path is not ASCII. Save it as UTF-8.");
    const old = servers[name] ?? {};
    if (!isTable(old)) throw new Error(`Its "${name}" is no server's entry. Remove it.`);
    const kept = Object.entries(old).filter(([key]) => !transportKeys.includes(key));
    const wanted = { ...Object.fromEntries(kept), ...entry };
    if (isTable(old.env) && isTable(entry.env)) wanted.env = { ...old.env, ...entry.env };

    let result = text;
    for (const key of new Set([...Object.keys(wanted), ...Object.keys(old)]))
      if (!isSame(old[key], wanted[key]))
        result = format.set(result, [section, name], key, wanted[key]);

    const expected = { ...format.parse(text), [section]: { ...servers, [name]: wanted } };
    if (!means(format, result, expected))
      throw new Error(
        `Write "${name}" as a table of its own, under no inline table, or remove it.`,
      );
    return result;
  } catch (error) {
    throw refusal(error, `change ${file}`);
  }
}

/** Keeps the encoding, the mode and a link. It refuses if the file is no longer as it was read. */
export async function writeAgentConfig(config: Config, text: string): Promise<void> {
  const { file, bytes, encoding } = config;
  try {
    const { default: iconv } = await import("iconv-lite");
    const mark = bytes?.subarray(0, encoding.bom) ?? Buffer.alloc(0);
    const encode = (each: string) => Buffer.concat([mark, iconv.encode(each, encoding.name)]);
    const data = encode(text);
    if (bytes?.equals(encode(config.text)) === false || (await decode(data, encoding)) !== text)
      throw new Error("Its encoding would lose characters. Save it as UTF-8.");

    const { real, stats } = await inspect(file);
    if (stats) await access(real, constants.W_OK);
    else await mkdir(path.dirname(real), { recursive: true });
    if (!isDeepStrictEqual(await readBytes(file), bytes))
      throw new Error("It has changed since the diff was made. Connect the agent again.");
    await writeAtomically(real, data, (stats?.mode ?? 0o666) & 0o777);
  } catch (error) {
    throw refusal(error, `change ${file}`);
  }
}

async function readBytes(file: string): Promise<Buffer | undefined> {
  const { stats } = await inspect(file);
  if (!stats) return undefined;
  if (!stats.isFile()) throw new Error("It is not a file. Move it away.");
  if (stats.size > MIB) throw new Error("It is larger than 1 MiB. Add the stdio entry by hand.");
  return readFile(file);
}

function formatOf(file: string): Format {
  return file.endsWith(".toml") ? toml : json;
}

function means(format: Format, text: string, expected: Table): boolean {
  try {
    return isSame(format.parse(text), expected);
  } catch {
    return false;
  }
}

/** The parsers' tables have no prototype, which a copy gives them. */
function isSame(first: unknown, second: unknown): boolean {
  return isDeepStrictEqual(structuredClone(first), structuredClone(second));
}

function refusal(error: unknown, action: string): PortholeError {
  const explained = explainDiskError(error, action);
  if (explained instanceof PortholeError) return explained;
  return new PortholeError("invalid", `Cannot ${action}. ${messageOf(error)}`);
}

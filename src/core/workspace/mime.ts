import path from "node:path";

/** Source files, which the public registry leaves out or gives to others: `.ts` is a video there. */
const sourceTypes: Record<string, string> = {
  "text/typescript": "ts mts cts tsx",
  "text/javascript": "js mjs cjs jsx",
  "text/x-python": "py pyi",
  "text/x-rust": "rs",
  "text/x-go": "go",
  "text/x-ruby": "rb",
  "text/x-csharp": "cs",
  "text/x-c++": "cpp cc cxx hpp",
  "text/x-kotlin": "kt kts",
  "text/x-swift": "swift",
  "text/x-php": "php",
  "text/x-shellscript": "sh bash zsh",
  "application/jsonl": "jsonl ndjson",
  "application/vnd.apache.parquet": "parquet",
  "application/vnd.sqlite3": "sqlite sqlite3",
};
const byExtension = new Map(
  Object.entries(sourceTypes).flatMap(([type, extensions]) =>
    extensions.split(" ").map((extension) => [extension, type] as const),
  ),
);

export function extensionOf(file: string): string {
  return path.extname(file).slice(1).toLowerCase();
}

/** The type that a file's name suggests. */
export async function mimeTypeOf(file: string): Promise<string | undefined> {
  const extension = extensionOf(file);
  return (
    byExtension.get(extension) ?? (await import("mime")).default.getType(extension) ?? undefined
  );
}

/** The type of a file that was read: its content overrules its name. */
export async function mimeTypeOfContent(file: string, kind: "text" | "binary"): Promise<string> {
  const type = await mimeTypeOf(file);
  const textual = /^text\/|[/+](json[l5]?|xml|yaml|toml|sql)$/.test(type ?? "");
  if (kind === "text") return type && textual ? type : "text/plain";
  return type && !type.startsWith("text/") ? type : "application/octet-stream";
}

/** The type of an image that models can see, told by its first bytes. */
export function imageTypeOf(bytes: Buffer): string | undefined {
  const start = bytes.toString("latin1", 0, 12);
  if (start.startsWith("\x89PNG\r\n")) return "image/png";
  if (start.startsWith("\xff\xd8\xff")) return "image/jpeg";
  if (/^GIF8[79]a/.test(start)) return "image/gif";
  return /^RIFF.{4}WEBP/s.test(start) ? "image/webp" : undefined;
}

import { count, cut } from "../../words";

/** A value in a note: quoted, and short however long it is. */
export function show(text: string, length = 60): string {
  return JSON.stringify(text.length > length ? `${cut(text, length)}…` : text);
}

/** The first few of `items`, and how many more there are. */
export function some(items: readonly string[], total = items.length, most = 5): string {
  const shown = items.slice(0, most);
  const rest = total - shown.length;
  return shown.join(", ") + (rest > 0 ? ` and ${count(rest, "other")}` : "");
}

export function showAll(texts: readonly string[], most?: number): string {
  return some(
    texts.map((text) => show(text)),
    texts.length,
    most,
  );
}

/** Column names that SQL can tell apart. It ignores letter case. */
export function uniqueNames(headers: readonly string[]): { names: string[]; notes: string[] } {
  const wanted = headers.map((header) => header.replace(/[\s\0]+/g, " ").trim());
  const reserved = new Set(wanted.map((name) => name.toLowerCase()));
  const taken = new Set<string>();
  const invented: string[] = [];
  const names = wanted.map((header, index) => {
    const base = header || `column${index + 1}`;
    let name = base;
    const isFree = (key: string) => !taken.has(key) && (name === header || !reserved.has(key));
    for (let copy = 2; !isFree(name.toLowerCase()); copy++) name = `${base}_${copy}`;
    taken.add(name.toLowerCase());
    if (name !== header) invented.push(name);
    return name;
  });
  const note = `Columns with an empty or repeated name are called ${showAll(invented)}.`;
  return { names, notes: invented.length > 0 ? [note] : [] };
}

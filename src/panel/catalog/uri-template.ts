/** `{name}` stands for one segment and `{+name}` for a path. */
const variable = /\{(\+?)(\w+)\}/g;

export function variablesOf(template: string): string[] {
  return [...template.matchAll(variable)].map(([, , name = ""]) => name);
}

/** A value is a name as it is on disk, so its `#`, `?` and `%` are escaped even in a path. */
export function expand(template: string, values: Readonly<Record<string, string>>): string {
  return template.replace(variable, (_match, isPath: string, name: string) => {
    const escaped = encodeURIComponent(values[name] ?? "");
    return isPath ? escaped.replaceAll("%2F", "/") : escaped;
  });
}

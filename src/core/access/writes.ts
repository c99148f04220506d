import type { Host } from "../host";

/** Why nothing may be changed here; nothing when changes are possible. */
export function writeObstacle(host: Host): string | undefined {
  if (!host.trusted()) return "Porthole changes nothing in an untrusted workspace. Trust it first.";
  if (host.settings().writes !== "off") return undefined;
  return host.editor
    ? "Changes are switched off in the setting porthole.writes."
    : "Changes are off. Start Porthole with --allow-writes.";
}

const guardedNames = [
  String.raw`\.(vscode|cursor|claude|codex|gemini|windsurf|zed|idea|devcontainer|husky|githooks)`,
  String.raw`\.github/(workflows|hooks)|\.?mcp(_config)?\.json|\.devcontainer\.json|[^/]*\.code-workspace`,
];
const guarded = new RegExp(`(^|/)(${guardedNames.join("|")})(/|$)`, "i");

/** Whether a file makes tools run code or widens access. Only a person can approve changing one. */
export function isGuarded(path: string): boolean {
  return guarded.test(path);
}

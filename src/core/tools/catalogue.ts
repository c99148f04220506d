import type { Client } from "../access/client";
import { writeObstacle } from "../access/writes";
import { PortholeError } from "../errors";
import { gitObstacle } from "../git/repository";
import type { Host } from "../host";
import type { ToolInfo } from "../service";
import { quote } from "../words";
import { changeTools } from "./changes";
import { editorContext } from "./editor-context";
import { findFiles } from "./find-files";
import { getPrompt } from "./get-prompt";
import { gitChanges } from "./git-changes";
import { languageTools } from "./language";
import { postReview } from "./post-review";
import { profileData } from "./profile-data";
import { queryData } from "./query-data";
import { readFile } from "./read-file";
import { CheckedTool } from "./schema";
import { searchText } from "./search-text";
import type { Need, Tool } from "./tool";

export const tools: readonly Tool[] = [
  findFiles,
  searchText,
  readFile,
  gitChanges,
  getPrompt,
  editorContext,
  postReview,
  profileData,
  queryData,
  ...changeTools,
  ...languageTools,
];

const obstacles: Record<Need, (host: Host) => string | undefined> = {
  editor: (host) => (host.editor ? undefined : "It needs an editor. Open this folder in VS Code."),
  git: gitObstacle,
  writes: writeObstacle,
};

/** The tools that a host can serve and the user has left on. */
export class Catalogue {
  private readonly checked: readonly CheckedTool[];

  constructor(
    private readonly host: Host,
    declared: readonly Tool[],
  ) {
    this.checked = declared.map((tool) => new CheckedTool(tool));
  }

  list(client: Client): ToolInfo[] {
    return this.checked.filter(({ tool }) => !this.obstacle(tool, client)).map(({ info }) => info);
  }

  /** A write is left out: it waits for the user, and has a queue of its own. */
  isHeavy(name: string): boolean {
    return this.checked.some(
      ({ tool }) => tool.name === name && tool.effect === "read" && !tool.isLight,
    );
  }

  find(name: string, client: Client): CheckedTool {
    const found = this.checked.find(({ tool }) => tool.name === name);
    if (!found) {
      const names = this.list(client).map((info) => info.name);
      throw new PortholeError(
        "not_found",
        `There is no tool ${quote(name)}. The tools are ${names.join(", ")}.`,
      );
    }
    const obstacle = this.obstacle(found.tool, client);
    if (obstacle)
      throw new PortholeError("not_found", `The tool ${name} is not available. ${obstacle}`);
    return found;
  }

  private obstacle({ name, needs = [] }: Tool, { grant }: Client): string | undefined {
    if (
      grant &&
      (grant.tools?.includes(name) === false || (needs.includes("writes") && !grant.writes))
    ) {
      return "This client was not granted it. Ask the user.";
    }
    if (this.host.settings()["tools.disabled"].includes(name)) {
      return "It is switched off in the setting porthole.tools.disabled.";
    }
    return needs.map((need) => obstacles[need](this.host)).find(Boolean);
  }
}

import { existsSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Browser, chromium } from "playwright-core";
import { launchEditor, writeUserFile } from "../../../scripts/editor/launch.js";
import { createExample } from "../../../scripts/example.js";

const baseSettings = {
  // A browser saves by itself, which would leave no unsaved text to test.
  "files.autoSave": "off",
  "files.hotExit": "off",
  "window.confirmBeforeClose": "never",
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Light Modern",
  "workbench.reduceMotion": "on",
  "workbench.editor.useModal": "off",
  "telemetry.telemetryLevel": "off",
  "remote.autoForwardPorts": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  // After a reload, a restored terminal would take the focus at any moment.
  "terminal.integrated.hideOnStartup": "always",
  "chat.disableAIFeatures": false,
  // What a test types arrives as typed.
  "editor.quickSuggestions": { other: "off", comments: "off", strings: "off" },
  "editor.suggestOnTriggerCharacters": false,
  "editor.autoClosingBrackets": "never",
  "editor.autoClosingQuotes": "never",
  "editor.autoIndent": "none",
  "editor.minimap.enabled": false,
  "extensions.ignoreRecommendations": true,
  "typescript.disableAutomaticTypeAcquisition": true,
};

/** An editor's server, a browser for it, and the scratch folder that holds all their state. */
export class Session {
  readonly scratch = realpathSync(mkdtempSync(join(tmpdir(), "porthole-")));
  readonly workspace = join(this.scratch, "shop");
  readonly profile = join(this.scratch, "profile");
  readonly home = join(this.scratch, "home");
  url = "";
  #server?: Awaited<ReturnType<typeof launchEditor>>;
  #browser?: Browser;

  async start({ vsix, args = [], env }: { vsix?: string; args?: string[]; env?: object }) {
    await createExample(this.workspace);
    await writeUserFile(this.profile, "settings.json", baseSettings);
    await this.writeSettings({});
    this.#server = await launchEditor({
      profile: this.profile,
      vsix,
      args: ["--disable-workspace-trust", "--ignore-last-opened", ...args],
      env: { HOME: this.scratch, PORTHOLE_HOME: this.home, ...env },
    });
    this.url = this.#server.url;
    this.#browser = await chromium.launch({
      executablePath: findBrowser(),
      args: ["--disable-gpu"],
    });
    // On exit, so that an interrupted run also leaves nothing. The editor's own listener runs first.
    process.once("exit", () =>
      rmSync(this.scratch, { recursive: true, force: true, maxRetries: 5 }),
    );
    await this.#browser.newContext({
      viewport: { width: 1400, height: 900 },
      reducedMotion: "reduce",
      permissions: ["clipboard-read", "clipboard-write"],
    });
  }

  /** Writes the user's settings for this machine: code-server notices no outside edit of the others. */
  async writeSettings(settings: object) {
    await mkdir(join(this.profile, "Machine"), { recursive: true });
    await writeFile(join(this.profile, "Machine/settings.json"), JSON.stringify(settings));
  }

  async newPage() {
    const page = await this.#browser!.contexts()[0].newPage();
    page.setDefaultTimeout(60_000);
    page.on("dialog", (dialog) => void dialog.accept());
    return page;
  }

  address(query: Record<string, string>) {
    return `${this.url}/?${new URLSearchParams(query)}`;
  }

  async stop() {
    await this.#browser?.close();
    await this.#server?.stop();
  }
}

function findBrowser() {
  const path =
    process.env.PORTHOLE_BROWSER ??
    [
      "/usr/bin/chromium",
      "/usr/bin/google-chrome",
      "/usr/bin/chromium-browser",
      "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
      chromium.executablePath(),
    ].find((candidate) => existsSync(candidate));
  if (path) return path;
  throw new Error(
    "The editor tests need Chromium or Chrome. Install one, or set PORTHOLE_BROWSER.",
  );
}

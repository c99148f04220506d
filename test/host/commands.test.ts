import assert from "node:assert/strict";
import * as vscode from "vscode";
import { executeCommand, fileUri, open, until, useWindow } from "./support";

describe("Without chat", () => {
  const window = useWindow();
  beforeEach(() => window.set("chat.disableAIFeatures", true));

  async function promptOf(command: string, ...subjects: unknown[]) {
    const before = vscode.window.activeTextEditor?.document;
    await executeCommand(`porthole.${command}`, ...subjects);
    return until(() => {
      const document = vscode.window.activeTextEditor?.document;
      return (
        document !== before && document?.uri.scheme === "porthole-prompt" && document.getText()
      );
    }, "the prompt to open");
  }

  it("Review Code opens a review of the changes, also while the server is stopped", async () => {
    await executeCommand("porthole.stopServer");
    const prompt = await promptOf("reviewCode").finally(() =>
      executeCommand("porthole.startServer"),
    );
    assert.match(prompt, /applyCoupon/);
  });

  it("Review Code takes the selection, and never its own last prompt", async () => {
    await open("src/pricing.ts", [3, 4]);
    const prompt = await promptOf("reviewCode", fileUri("src/pricing.ts"));
    assert.match(prompt, /SHIPPING = 495/);
    assert.doesNotMatch(prompt, /applyCoupon/);
    await executeCommand("editor.action.selectAll");
    assert.equal(await promptOf("reviewCode"), prompt);
  });

  it("Review Code takes the whole of a file from the explorer, whatever its name", async () => {
    const path = "odd #1 100% é.ts";
    await window.create(path, "const first = 1;\nconst second = 2;\n");
    await open(path, [1, 1]);
    assert.match(await promptOf("reviewCode", fileUri(path), [fileUri(path)]), /const second/);
  });

  it("Analyze Data takes the active data file", async () => {
    await open("data/sales.csv");
    assert.match(await promptOf("analyzeData"), /data\/sales\.csv[^]*region/);
  });
});

import assert from "node:assert/strict";
import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import * as vscode from "vscode";
import { owner } from "../../src/core/access/client";
import { Comments } from "../../src/editor/review/comments";
import { executeCommand, fileUri, open, typeInto, until, useWindow } from "./support";

const text = "one\ntwo\nthree\nfour\nfive\n";

describe("Review comments", () => {
  const window = useWindow();
  let stored: Map<string, string>;
  let comments: Comments;
  let name: string;
  let serial = 0;

  const state = {
    keys: () => [...stored.keys()],
    get: (key) => stored.get(key) && JSON.parse(stored.get(key)),
    update: async (key, value) => void stored.set(key, JSON.stringify(value)),
  };
  const finding = (more = {}) => ({
    path: fileUri(name).fsPath,
    line: 3,
    endLine: 3,
    severity: "warning" as const,
    message: "Why three?",
    ...more,
  });
  const post = (more = {}) => comments.post(owner("Reviewer"), [finding(more)]);
  const lines = () => comments.threads().map(({ line, endLine }) => [line, endLine]);
  const write = (content: string) => writeFile(fileUri(name).fsPath, content);
  const replace = async (range: [number, number, number, number], content: string) =>
    (await open(name)).edit((edit) => edit.replace(new vscode.Range(...range), content));

  async function apply(line = 3) {
    const { document } = await open(name, [line, line - 1]);
    await comments.commands.applySuggestion();
    return document;
  }

  beforeEach(async () => {
    stored = new Map();
    comments = new Comments(state);
    await window.create((name = `comments/notes-${++serial}.txt`), text);
  });
  afterEach(() => comments.dispose());

  it("leave the keyboard where it was", async () => {
    const { document } = await open(name);
    await post();
    await executeCommand("type", { text: "x" });
    await until(() => document.getText() === `x${text}`);
  });

  it("follow typing above, inside and on their lines", async () => {
    await post({ line: 2, endLine: 4 });
    await typeInto(name, "a\nb\n");
    assert.deepEqual(lines(), [[4, 6]]);
    await replace([4, 0, 4, 0], "inside\n");
    assert.deepEqual(lines(), [[4, 7]]);
    await replace([3, 0, 3, 3], "TWO");
    assert.deepEqual(lines(), [[4, 7]]);
  });

  it("follow lines that are cut, and pasted elsewhere", async () => {
    await post();
    await replace([2, 0, 3, 0], "");
    assert.deepEqual(lines(), [[3, 3]]);
    await typeInto(name, "three\n");
    assert.deepEqual(lines(), [[1, 1]]);
  });

  it("follow a closed file that changes on disk", async () => {
    await post();
    await write(`zero\n${text}`);
    assert.deepEqual(lines(), [[4, 4]]);
  });

  it("follow a rename in the editor, and one of their folder on disk", async () => {
    const folder = (path: string) => fileUri(`comments/${path}`).fsPath;
    await mkdir(folder("old"));
    await post();
    const edit = new vscode.WorkspaceEdit();
    edit.renameFile(fileUri(name), fileUri("comments/old/a.txt"));
    await vscode.workspace.applyEdit(edit);
    await until(() => comments.threads()[0].path === folder("old/a.txt"));
    await rename(folder("old"), folder("new"));
    await until(() => comments.threads()[0].path === folder("new/a.txt"));
    await rename(folder("new/a.txt"), fileUri(name).fsPath);
    await rm(folder("new"), { recursive: true });
  });

  it("go with a deleted file, and come back with it", async () => {
    await post();
    await rm(fileUri(name).fsPath);
    assert.deepEqual(lines(), []);
    await write(text);
    assert.deepEqual(lines(), [[3, 3]]);
  });

  it("are restored on their lines when the file changed in between", async () => {
    await post();
    comments.dispose();
    await write(`a\nb\n${text.replace("three", "3")}`);
    comments = new Comments(state);
    assert.deepEqual(comments.threads(), [
      finding({ line: 5, endLine: 5, client: owner("Reviewer"), replies: [] }),
    ]);
  });

  it("start empty from a stored format that is not theirs", async () => {
    await post();
    comments.dispose();
    await state.update("review", { ...state.get("review"), version: 2 });
    comments = new Comments(state);
    assert.deepEqual(lines(), []);
  });

  it("apply a suggestion with the file's line ends, unsaved, and reopen on Undo", async () => {
    const original = text.replaceAll("\n", "\r\n");
    await write(original);
    await post({ suggestion: "three\n$& more\n" });
    const document = await apply();
    assert.equal(
      document.getText(),
      original.replace("four", () => "$& more\r\nfour"),
    );
    assert.equal(await readFile(document.uri.fsPath, "utf8"), original);
    assert.deepEqual(lines(), []);
    await executeCommand("undo");
    await until(() => document.getText() === original);
    assert.deepEqual(lines(), [[3, 3]]);
  });

  it("refuse a suggestion for lines that have changed", async () => {
    await post({ suggestion: "3" });
    await replace([2, 5, 2, 5], "!");
    await assert.rejects(apply(), /have changed/);
    assert.equal((await open(name)).document.getText(), text.replace("three", "three!"));
  });

  it("can be resolved, reopened and cleared, and are not posted twice", async () => {
    await post();
    await post();
    await open(name, [3, 2]);
    await comments.commands.resolveComment();
    assert.deepEqual(lines(), []);
    await comments.commands.reopenComment();
    assert.deepEqual(lines(), [[3, 3]]);
    await comments.commands.clearComments();
    assert.deepEqual(state.get("review").files, []);
  });

  it("refuse a post past their limit, and keep what they have", async () => {
    await post();
    const many = Array.from({ length: 500 }, (_, index) => finding({ message: `No. ${index}` }));
    await assert.rejects(comments.post(owner("Reviewer"), many), /500 open comments/);
    assert.equal(lines().length, 1);
  });
});

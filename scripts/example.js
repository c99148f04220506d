import { cp } from "node:fs/promises";
import { join } from "node:path";
import { root, run } from "./run.js";

/** Copies the example to `folder` as a git repository with one commit and one uncommitted change. */
export async function createExample(folder) {
  await cp(join(root, "examples/shop"), folder, { recursive: true });
  const git = (...args) => run("git", args, { cwd: folder });
  git("init", "--initial-branch=main");
  git("config", "user.name", "Porthole example");
  git("config", "user.email", "example@example.com");
  git("config", "commit.gpgsign", "false");
  git("add", ".");
  git("commit", "--no-verify", "--message", "Take orders from a cart");
  git("apply", "--ignore-whitespace", join(root, "examples/coupons.patch"));
  return folder;
}

import { readdir, readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { root } from "../run.js";

/** The notices of every package that one of the bundled files belongs to. */
export async function thirdPartyNotices(bundledFiles) {
  const folders = bundledFiles.flatMap(
    (file) => /^(?!\(disabled\)).*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [],
  );
  const notices = await packageNotices([...new Set(folders)].map((path) => resolve(root, path)));
  return `Porthole includes these packages, each under its own licence.\n${notices}`;
}

/** The name, version and licence texts of the package in each folder. */
export async function packageNotices(folders) {
  return (await Promise.all(folders.map(packageNotice))).sort().join("");
}

async function packageNotice(folder) {
  const read = (name) => readFile(join(folder, name), "utf8");
  const { name, version, license } = JSON.parse(await read("package.json"));
  const files = (await readdir(folder, { withFileTypes: true })).filter(
    (entry) => entry.isFile() && /^(licen[cs]e|copying|notice)/i.test(entry.name),
  );
  const texts = await Promise.all(files.map(async (file) => (await read(file.name)).trim()));
  const title = `${name} ${version}${typeof license === "string" ? ` (${license})` : ""}`;
  return `\n${"=".repeat(80)}\n${[title, ...texts].join("\n\n")}\n`;
}

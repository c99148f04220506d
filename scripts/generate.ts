// Writes what is derived from declarations: the settings in package.json and the reference pages.
import { writeFile } from "node:fs/promises";
import { generatedFiles } from "./generated";

for (const [file, text] of await generatedFiles()) await writeFile(file, text);

import { parseArgs } from "node:util";
import { build, packageExtension } from "./package/vsix.js";

try {
  const { values } = parseArgs({ options: { target: { type: "string" } } });
  build();
  await packageExtension(values.target);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}

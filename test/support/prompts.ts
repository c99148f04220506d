import { serve } from "./core";
import { makeFolder, writeFiles } from "./workspace";

/** Files by their place under `.porthole/prompts`. */
export const inLibrary = (files) =>
  Object.fromEntries(
    Object.entries(files).map(([name, text]) => [`.porthole/prompts/${name}`, text]),
  );

export const greet = `---
description: Greets
arguments:
  - name: who
    required: true
  - name: tone
    default: warm
    enum: [warm, dry]
---
Greet {{ who }} in a {{ tone }} way.
`;

/** The core on a workspace with the given prompts and other files. */
export function library(prompts, others = {}, settings = {}) {
  const folder = makeFolder({ ...inLibrary(prompts), ...others });
  const core = serve(folder, settings);
  return {
    ...core,
    folder,
    write: (files) => writeFiles(folder, inLibrary(files)),
    list: async () =>
      Object.fromEntries(
        (await core.porthole.listPrompts(core.request)).map((prompt) => [prompt.name, prompt]),
      ),
    /** Calls `work(context, prompts)` on the one road of every request. */
    run: (work) =>
      core.porthole.run(core.request, "test", undefined, (context) =>
        work(context, context.services.prompts),
      ),
  };
}

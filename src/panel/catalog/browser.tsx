import { useLayoutEffect, useMemo, useState } from "preact/hooks";
import type { ListName } from "../../core/service";
import { ActionButton, Notice } from "../controls";
import { controlSelector } from "../form/fields";
import { readForm, type Draft } from "../form/draft";
import { Form } from "../form/form";
import { useMemory } from "../memory";
import { useRuns } from "../result/runs";
import { ResultView } from "../result/view";
import { filterEntries, type Entry } from "./entries";
import { useListing, type Listing } from "./listing";
import { Sidebar } from "./sidebar";

/** The lists of one server, beside the form and the result of the selected entry. */
export function Browser() {
  const [{ list, filter, selected, drafts, wrap }, remember] = useMemory();
  const runs = useRuns();
  const listings = {
    tools: useListing("tools"),
    resources: useListing("resources"),
    prompts: useListing("prompts"),
  };
  const matches = {
    tools: useMatches(listings.tools, filter),
    resources: useMatches(listings.resources, filter),
    prompts: useMatches(listings.prompts, filter),
  };
  const entry = matches[list]?.find(({ key }) => key === selected[list]) ?? matches[list]?.[0];
  const run = entry && runs.get(entry);
  const select = (key: string) => ({ selected: { ...selected, [list]: key } });

  function preview(previewed: Entry, draft: Draft) {
    if (!previewed.previews) return;
    const { input, problems } = readForm(previewed.schema, draft);
    if (problems.size === 0) runs.preview(previewed, input);
    else runs.forget(previewed);
  }
  // The list changes with the templates. Only a text that the user has asked for follows it.
  useLayoutEffect(() => {
    if (entry && run && run.kind !== "cancelled") preview(entry, drafts[entry.key] ?? null);
  }, [listings.prompts.entries]);

  const [formEntries, setFormEntries] = useState(0);
  useLayoutEffect(() => {
    if (formEntries === 0) return;
    document.querySelector<HTMLElement>(`form :is(${controlSelector}, [type=submit])`)?.focus();
  }, [formEntries]);

  return (
    <div class="browser">
      <Sidebar
        list={list}
        filter={filter}
        matches={matches}
        selected={entry}
        onList={(next) => remember({ list: next })}
        onFilter={(next) => remember({ filter: next })}
        onSelect={({ key }) => remember(select(key))}
        onOpen={(opened, byKeyboard) => {
          remember(select(opened.key));
          if (opened.runsOnOpen) runs.start(opened, {});
          else if (byKeyboard) setFormEntries(formEntries + 1);
        }}
      />
      {entry ? (
        <main key={entry.key}>
          <Form
            entry={entry}
            draft={drafts[entry.key] ?? null}
            running={run?.kind === "running" && !run.isPreview}
            onChange={(draft) => {
              remember({ ...select(entry.key), drafts: { ...drafts, [entry.key]: draft } });
              preview(entry, draft);
            }}
            onRun={(input) => {
              remember(select(entry.key));
              runs.start(entry, input);
            }}
            onCancel={() => runs.cancel(entry)}
          />
          <ResultView
            run={run}
            wrap={wrap}
            onWrap={(next) => remember({ wrap: next })}
            onPage={(input, page) => runs.start(entry, input, page)}
            fetch={entry.run}
          />
        </main>
      ) : (
        <main>
          <NoEntry
            list={list}
            listing={listings[list]}
            onClearFilter={() => remember({ filter: "" })}
          />
        </main>
      )}
    </div>
  );
}

function useMatches({ entries }: Listing, filter: string) {
  return useMemo(() => entries && filterEntries(entries, filter), [entries, filter]);
}

const whyEmpty: Record<ListName, string> = {
  tools: "Every tool is switched off. Switch one on in the settings.",
  resources: "Add a file to the workspace, or check what the settings deny.",
  prompts: "The server offers no prompts in this workspace.",
};

interface NoEntryProps {
  list: ListName;
  listing: Listing;
  onClearFilter: () => void;
}

function NoEntry({ list, listing: { entries, failure, reload }, onClearFilter }: NoEntryProps) {
  if (failure !== undefined) {
    return (
      <Notice icon="error" title={`The ${list} could not be listed`} text={failure}>
        <button type="button" class="primary" onClick={reload}>
          Try Again
        </button>
        <ActionButton action="showLog" secondary />
      </Notice>
    );
  }
  if (!entries) return <Notice icon="loading" title={`Listing ${list}…`} />;
  if (entries.length === 0) {
    return (
      <Notice icon="inbox" title={`No ${list}`} text={whyEmpty[list]}>
        <ActionButton action="openSettings" />
      </Notice>
    );
  }
  return (
    <Notice icon="filter" title={`No ${list} match the filter`}>
      <button type="button" class="primary" onClick={onClearFilter}>
        Clear Filter
      </button>
    </Notice>
  );
}

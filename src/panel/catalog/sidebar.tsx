import { useLayoutEffect, useRef } from "preact/hooks";
import type { ListName } from "../../core/service";
import { Icon } from "../controls";
import type { Entry } from "./entries";

const tabs = [
  { list: "tools", label: "Tools" },
  { list: "resources", label: "Resources" },
  { list: "prompts", label: "Prompts" },
] as const;

const mostRows = 1000;
const pageRows = 10;

interface Props {
  list: ListName;
  filter: string;
  /** What the filter leaves of each list that has loaded. */
  matches: Record<ListName, Entry[] | undefined>;
  selected: Entry | undefined;
  onList: (list: ListName) => void;
  onFilter: (filter: string) => void;
  onSelect: (entry: Entry) => void;
  /** A click or Enter, where `onSelect` is only an arrow key. */
  onOpen: (entry: Entry, byKeyboard: boolean) => void;
}

export function Sidebar(props: Props) {
  const { list, filter, matches, selected, onFilter, onSelect, onOpen } = props;
  const listbox = useRef<HTMLUListElement>(null);
  const all = matches[list] ?? [];
  const rows = all.slice(0, mostRows);
  const index = rows.findIndex((entry) => entry === selected);

  useLayoutEffect(() => {
    listbox.current?.children[index]?.scrollIntoView({ block: "nearest" });
  }, [list, selected?.key]);

  function onListKey(event: KeyboardEvent) {
    const target = {
      ArrowDown: index + 1,
      ArrowUp: index - 1,
      PageDown: index + pageRows,
      PageUp: index - pageRows,
      Home: 0,
      End: rows.length - 1,
    }[event.key];
    const entry = rows[Math.min(Math.max(target ?? index, 0), rows.length - 1)];
    if (!entry || (target === undefined && event.key !== "Enter")) return;
    event.preventDefault();
    if (target === undefined) onOpen(entry, true);
    else onSelect(entry);
  }

  function onFilterKey(event: KeyboardEvent) {
    if (event.isComposing) return;
    if (event.key === "Enter") onListKey(event);
    if (event.key === "Escape") onFilter("");
    if (event.key === "ArrowDown") {
      event.preventDefault();
      listbox.current?.focus();
    }
  }

  return (
    <nav class="sidebar" aria-label="What the server offers">
      <div class="filter">
        <input
          type="text"
          aria-label="Filter"
          placeholder="Filter"
          spellcheck={false}
          value={filter}
          onInput={(event) => onFilter(event.currentTarget.value)}
          onKeyDown={onFilterKey}
        />
        <Icon name="filter" />
      </div>
      <Tabs {...props} />
      <div class="rows" id="rows" role="tabpanel" aria-labelledby={`tab:${list}`}>
        <ul
          ref={listbox}
          role="listbox"
          tabIndex={0}
          hidden={rows.length === 0}
          aria-labelledby={`tab:${list}`}
          aria-activedescendant={index < 0 ? undefined : `row:${index}`}
          onKeyDown={onListKey}
        >
          {rows.map((entry, position) => (
            <li
              key={entry.key}
              id={`row:${position}`}
              role="option"
              title={entry.name}
              aria-selected={position === index}
              onClick={() => onOpen(entry, false)}
            >
              <Icon name={entry.icon} />
              <span class="label">
                {entry.name} <span class="detail">{entry.detail}</span>
              </span>
            </li>
          ))}
        </ul>
        {all.length > rows.length && (
          <p class="hint">
            {(all.length - rows.length).toLocaleString("en")} more. Filter to reach them.
          </p>
        )}
      </div>
    </nav>
  );
}

function Tabs({ list, matches, onList }: Props) {
  function onKeyDown(event: KeyboardEvent) {
    const index = tabs.findIndex((tab) => tab.list === list);
    const target = { ArrowRight: index + 1, ArrowLeft: index - 1, Home: 0, End: -1 }[event.key];
    const next = target === undefined ? undefined : tabs.at(target % tabs.length);
    if (!next) return;
    event.preventDefault();
    onList(next.list);
    document.getElementById(`tab:${next.list}`)?.focus();
  }

  return (
    <div role="tablist" aria-label="Lists" onKeyDown={onKeyDown}>
      {tabs.map((tab) => (
        <button
          type="button"
          role="tab"
          id={`tab:${tab.list}`}
          aria-controls="rows"
          aria-selected={tab.list === list}
          tabIndex={tab.list === list ? 0 : -1}
          onClick={() => onList(tab.list)}
        >
          {tab.label} <span class="count">{matches[tab.list]?.length.toLocaleString("en")}</span>
        </button>
      ))}
    </div>
  );
}

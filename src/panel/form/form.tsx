import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { PromptValues } from "../../core/service";
import { ask } from "../bridge";
import type { Entry } from "../catalog/entries";
import { Icon } from "../controls";
import { isSet, propertiesOf, readForm, rootField, type Draft, type Input } from "./draft";
import { Fields, type FormContext } from "./fields";

interface Props {
  entry: Entry;
  draft: Draft;
  running: boolean;
  onChange: (draft: Draft) => void;
  onRun: (input: Input) => void;
  onCancel: () => void;
}

export function Form({ entry, draft, running, onChange, onRun, onCancel }: Props) {
  const element = useRef<HTMLFormElement>(null);
  // Problems show only once a run was refused: a form that is half filled in is not wrong.
  const [refusals, setRefusals] = useState(0);
  const root = rootField(entry.schema);
  const { input, problems } = readForm(entry.schema, draft);

  useLayoutEffect(() => {
    element.current?.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();
  }, [refusals]);

  const form: FormContext = {
    problems: refusals > 0 ? problems : new Map(),
    suggestFor: ({ name }) => {
      const of = entry.completes;
      const known = input as PromptValues;
      return (
        of && ((value, signal) => ask("complete", { of, argument: name, value, known }, { signal }))
      );
    },
  };

  function submit(event: Event) {
    event.preventDefault();
    if (running) return;
    setRefusals(problems.size > 0 ? refusals + 1 : 0);
    if (problems.size === 0) onRun(input);
  }

  /** For a button that goes away when it is pressed. */
  function focusRunButton() {
    element.current?.querySelector<HTMLElement>("[type=submit]")?.focus();
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) submit(event);
    else if (event.key === "Escape" && running) onCancel();
    else return;
    // VS Code would also run its own binding for the key.
    event.stopPropagation();
  }

  return (
    <form ref={element} aria-label={entry.name} onSubmit={submit} onKeyDown={onKeyDown}>
      <div class="arguments">
        <header>
          <h1>{entry.name}</h1>
          {entry.badge && <span class="badge">{entry.badge}</span>}
        </header>
        {entry.address && <p class="address">{entry.address}</p>}
        {entry.description && <p class="description">{entry.description}</p>}
        {propertiesOf(root).length > 0 && (
          <Fields field={root} draft={draft} form={form} onChange={onChange} />
        )}
      </div>
      <div class="buttons">
        <button
          type="submit"
          class="primary"
          aria-disabled={running}
          aria-keyshortcuts="Control+Enter Meta+Enter"
        >
          <Icon name="play" />
          {entry.verb}
        </button>
        {(running || isSet(root, draft)) && (
          <button
            key={running}
            type="button"
            class="secondary"
            onClick={() => {
              focusRunButton();
              setRefusals(0);
              if (running) onCancel();
              else onChange(null);
            }}
          >
            {running ? "Cancel" : "Clear"}
          </button>
        )}
      </div>
    </form>
  );
}

import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Completion } from "../../core/service";

export type Suggest = (value: string, signal: AbortSignal) => Promise<Completion>;

/** Ties a control to its label, description and problem. */
export interface Labelling {
  id: string;
  "aria-describedby": string;
  "aria-invalid": boolean;
  "aria-required": boolean;
}

interface Props {
  labelling: Labelling;
  value: string;
  multiline: boolean;
  placeholder?: string;
  suggest?: Suggest;
  onChange: (value: string) => void;
}

const typingPause = 100;
const mostRows = 12;

/** One line that grows into several on Shift+Enter or a paste, as `<input>` drops line breaks. */
export function TextBox(props: Props) {
  const { labelling, value, placeholder, onChange } = props;
  const area = useRef<HTMLTextAreaElement>(null);
  const [caret, setCaret] = useState<number>();
  useLayoutEffect(() => {
    if (caret === undefined) return;
    area.current?.focus();
    area.current?.setSelectionRange(caret, caret);
  }, [caret]);

  if (!props.multiline && caret === undefined && !value.includes("\n")) {
    const grow = ({ selectionStart, selectionEnd }: HTMLInputElement, text: string) => {
      const before = value.slice(0, selectionStart ?? 0) + text;
      onChange(before + value.slice(selectionEnd ?? 0));
      setCaret(before.length);
    };
    return <Line {...props} onLineBreak={grow} />;
  }
  return (
    <textarea
      {...labelling}
      ref={area}
      rows={Math.min(Math.max(value.split("\n").length, 3), mostRows)}
      spellcheck={false}
      placeholder={placeholder}
      value={value}
      onInput={({ currentTarget }) => {
        // Stays a text area when its last line break is deleted, so that it keeps the focus.
        if (caret === undefined && !props.multiline) setCaret(currentTarget.selectionStart);
        onChange(currentTarget.value);
      }}
    />
  );
}

type LineProps = Props & { onLineBreak: (input: HTMLInputElement, text: string) => void };

function Line({ labelling, value, placeholder, suggest, onChange, onLineBreak }: LineProps) {
  const [wanted, setWanted] = useState(false);
  const [active, setActive] = useState<string>();
  const completion = useCompletion(wanted ? suggest : undefined, value);
  const options = completion?.values.filter((option) => option !== value) ?? [];
  const index = active === undefined ? -1 : options.indexOf(active);
  const listId = `${labelling.id}:options`;
  const activeId = index < 0 ? undefined : `${listId}:${index}`;

  useLayoutEffect(() => {
    if (activeId) document.getElementById(activeId)?.scrollIntoView({ block: "nearest" });
  }, [activeId]);

  const popup = usePopup(options.length > 0);

  function setOpen(open: boolean) {
    setWanted(open);
    setActive(undefined);
  }

  function accept(option: string) {
    onChange(option);
    // A folder leads on to what is in it.
    setOpen(option.endsWith("/"));
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.isComposing) return;
    if (event.key === "Enter" && event.shiftKey) {
      onLineBreak(event.target as HTMLInputElement, "\n");
    } else if (event.key === "Enter" && active !== undefined && index >= 0) {
      accept(active);
    } else if (event.key === "ArrowDown" && suggest) {
      setWanted(true);
      setActive(options[(index + 1) % options.length]);
    } else if (event.key === "ArrowUp" && options.length > 0) {
      setActive(options.at(Math.max(index, 0) - 1));
    } else if (event.key === "Escape" && options.length > 0) {
      setOpen(false);
    } else {
      if (event.key === "Enter") setOpen(false);
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  }

  const combobox =
    suggest &&
    ({
      role: "combobox",
      "aria-autocomplete": "list",
      "aria-expanded": options.length > 0,
      "aria-controls": listId,
      "aria-activedescendant": activeId,
    } as const);

  return (
    <div>
      <input
        {...labelling}
        {...combobox}
        type="text"
        autocomplete="off"
        spellcheck={false}
        placeholder={placeholder}
        value={value}
        onInput={(event) => {
          onChange(event.currentTarget.value);
          setOpen(true);
        }}
        onPaste={(event) => {
          const text = event.clipboardData?.getData("text/plain").replace(/\r\n?/g, "\n");
          // The break after a copied line is no part of a one-line value.
          if (!text?.trimEnd().includes("\n")) return;
          event.preventDefault();
          onLineBreak(event.currentTarget, text);
        }}
        onKeyDown={onKeyDown}
        onClick={() => setOpen(true)}
        onBlur={() => setOpen(false)}
      />
      {suggest && (
        <div
          ref={popup}
          class="suggestions"
          hidden={options.length === 0}
          onMouseDown={(event) => event.preventDefault()}
        >
          <ul id={listId} role="listbox" aria-label="Suggestions" tabIndex={-1}>
            {options.map((option, position) => (
              <li
                id={`${listId}:${position}`}
                role="option"
                aria-selected={position === index}
                onClick={() => accept(option)}
              >
                {option}
              </li>
            ))}
          </ul>
          {completion?.hasMore && <p>Keep typing to see the rest.</p>}
        </div>
      )}
    </div>
  );
}

function useCompletion(suggest: Suggest | undefined, value: string): Completion | undefined {
  const [completion, setCompletion] = useState<Completion>();
  useEffect(() => {
    if (!suggest) {
      setCompletion(undefined);
      return undefined;
    }
    const controller = new AbortController();
    const timer = setTimeout(() => {
      // Suggestions are a convenience: without them the field still works.
      suggest(value, controller.signal).then(setCompletion, () => {
        if (!controller.signal.aborted) setCompletion(undefined);
      });
    }, typingPause);
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  }, [suggest !== undefined, value]);
  return suggest && completion;
}

/** Keeps a popup at its parent's edge, on the side that has room, while anything scrolls. */
function usePopup(open: boolean) {
  const popup = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const { current: element } = popup;
    const anchor = element?.parentElement;
    if (!open || !anchor) return undefined;
    const place = () => {
      const { left, width, top, bottom } = anchor.getBoundingClientRect();
      const fitsBelow = bottom + element.offsetHeight <= innerHeight || top < element.offsetHeight;
      element.style.left = `${left}px`;
      element.style.width = `${width}px`;
      element.style.top = `${fitsBelow ? bottom : top - element.offsetHeight}px`;
    };
    place();
    addEventListener("scroll", place, true);
    return () => removeEventListener("scroll", place, true);
  });
  return popup;
}

import { useState } from "preact/hooks";
import type { ListName } from "../core/service";
import { editor } from "./bridge";
import type { Draft } from "./form/draft";

/** What VS Code keeps for the page across a reload. Results are never kept. */
export interface Memory {
  version: 1;
  list: ListName;
  filter: string;
  wrap: boolean;
  /** The key of the selected entry in each list. */
  selected: Partial<Record<ListName, string>>;
  /** By entry key. */
  drafts: Record<string, Draft>;
}

export type Remember = (change: Partial<Memory>) => void;

const blank: Memory = {
  version: 1,
  list: "tools",
  filter: "",
  wrap: true,
  selected: {},
  drafts: {},
};

function recall(): Memory {
  const saved = editor.getState() as Partial<Memory> | undefined;
  return saved?.version === blank.version ? { ...blank, ...saved } : blank;
}

export function useMemory(): [Memory, Remember] {
  const [memory, setMemory] = useState(recall);
  const remember: Remember = (change) => {
    const next = { ...recall(), ...change };
    editor.setState(next);
    setMemory(next);
  };
  return [memory, remember];
}

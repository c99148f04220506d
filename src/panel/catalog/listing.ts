import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { ListName } from "../../core/service";
import { ask, listen } from "../bridge";
import { loadEntries, type Entry } from "./entries";

export interface Listing {
  /** Absent until the list has loaded. */
  entries?: Entry[];
  failure?: string;
  reload: () => void;
}

/** One of the server's lists, kept current. */
export function useListing(list: ListName): Listing {
  const [state, setState] = useState<Omit<Listing, "reload">>({});
  const { current: queue } = useRef({ last: Promise.resolve(), waiting: false });

  // Loads take turns, and the changes during one load share the next.
  function reload() {
    if (queue.waiting) return;
    queue.waiting = true;
    queue.last = queue.last.then(async () => {
      queue.waiting = false;
      try {
        setState({ entries: await loadEntries(ask, list) });
      } catch (error) {
        setState({ failure: (error as Error).message });
      }
    });
  }

  useLayoutEffect(() => {
    reload();
    return listen((message) => {
      if (message.type === "listChanged" && message.list === list) reload();
    });
  }, []);
  return { ...state, reload };
}

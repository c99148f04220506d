import path from "node:path";
import { type Disposable, Emitter } from "../events";
import type { FileEvent, Host, Watcher } from "../host";
import { pathKey } from "./paths";
import type { Entry } from "./workspace";

/** Shares the host's one watcher, which starts when somebody first listens. */
export class FileWatcher implements Disposable {
  private readonly events = new Emitter<FileEvent>();
  private watcher?: Watcher;

  constructor(private readonly host: Host) {}

  /** Every event, before the policy. */
  on(listener: (event: FileEvent) => void): Disposable {
    this.start();
    return this.events.on(listener);
  }

  /** Asks for events from a directory and from those between it and `root`. */
  include(root: string, directory: string): void {
    for (let each = directory; each.length > root.length; each = path.dirname(each)) {
      this.start().include(each);
    }
  }

  /** Calls back after one file changes, appears or goes, also with a folder above it. */
  follow({ root, absolute, real }: Entry, onChange: () => void): Disposable {
    this.include(root.path, path.dirname(absolute));
    if (real !== absolute) this.include(root.real, path.dirname(real));
    const keys = [absolute, real].map((each) => pathKey(each) + path.sep);
    return this.whenAny(50, onChange, (event) => {
      const key = pathKey(event.path) + path.sep;
      return keys.some((each) => (event.type === "changed" ? each === key : each.startsWith(key)));
    });
  }

  /** Calls back once, `delay` milliseconds after the first of a burst of events that matter. */
  whenAny(delay: number, callback: () => void, matters: (event: FileEvent) => boolean): Disposable {
    let timer: NodeJS.Timeout | undefined;
    const subscription = this.on((event) => {
      if (timer || !matters(event)) return;
      timer = setTimeout(() => {
        timer = undefined;
        callback();
      }, delay);
    });
    return {
      dispose() {
        clearTimeout(timer);
        subscription.dispose();
      },
    };
  }

  dispose(): void {
    this.watcher?.dispose();
  }

  private start(): Watcher {
    return (this.watcher ??= this.host.watch((event) => this.events.emit(event)));
  }
}

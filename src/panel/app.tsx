import { useLayoutEffect, useState } from "preact/hooks";
import { listen, post } from "./bridge";
import { Browser } from "./catalog/browser";
import { ActionButton, Notice } from "./controls";
import type { Status } from "./messages";

export function App() {
  const [status, setStatus] = useState<Status>({ kind: "connecting" });
  useLayoutEffect(() => {
    const stopListening = listen((message) => {
      if (message.type === "status") setStatus(message.status);
    });
    post({ type: "loaded" });
    return stopListening;
  }, []);

  if (status.kind === "connected") return <Browser />;
  return (
    <main class="unavailable">
      <Unavailable status={status} />
    </main>
  );
}

function Unavailable({ status }: { status: Status }) {
  switch (status.kind) {
    case "stopped":
      return (
        <Notice
          icon="debug-disconnect"
          title="The server is stopped"
          text="Start it to browse and try what agents can use."
        >
          <ActionButton action="startServer" />
        </Notice>
      );
    case "failed":
      return (
        <Notice icon="error" title="The server is not available" text={status.message}>
          <ActionButton action="startServer" label="Try Again" />
          <ActionButton action="showLog" secondary />
        </Notice>
      );
    case "noFolder":
      return (
        <Notice
          icon="folder-opened"
          title="No folder is open"
          text="Porthole serves the files of a workspace. Open a folder to try its tools."
        >
          <ActionButton action="openFolder" />
        </Notice>
      );
    default:
      return <Notice icon="loading" title="Connecting to the server…" />;
  }
}

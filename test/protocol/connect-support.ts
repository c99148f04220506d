import { PassThrough } from "node:stream";
import { StdioServerTransport } from "@modelcontextprotocol/server/stdio";
import { Porthole } from "../../src/core/porthole";
import { listWindows } from "../../src/core/windows";
import { Presence } from "../../src/editor/presence";
import { openFallback } from "../../src/headless/fallback";
import { Bridge } from "../../src/mcp/bridge/bridge";
import { LineTransport } from "../../src/mcp/line-transport";
import { clientKinds, connect, quietLog, until } from "../support/clients";
import { makeFolder, TestHost } from "../support/workspace";

/** Windows and agents that share one state folder, and end with each test. */
export function useDesk() {
  const desk = {
    state: "",
    cleanUps: [],

    /** The editor's own socket and record, around a core whose editor state the test sets. */
    async openWindow(folders, settings = {}, changes = {}) {
      const host = new TestHost([folders].flat(), settings);
      Object.assign(host, { stateFolder: desk.state }, changes);
      const porthole = new Porthole(host);
      const sockets = async () => (await listWindows(desk.state)).map(({ socket }) => socket);
      const others = await sockets();
      let isServing = true;
      const presence = new Presence(porthole, host, async () => isServing);
      const close = () => presence.close().then(() => porthole.dispose());
      desk.cleanUps.push(close);
      await until(async () => (await sockets()).some((socket) => !others.includes(socket)));
      const serve = (wanted) => {
        isServing = wanted;
        presence.disconnect();
      };
      return { host, porthole, close, serve };
    },

    /** A real client on a bridge in this process, where the test can choose how long it holds. */
    async openAgent(folder, { kind = clientKinds[1], hold = 60_000, ...options } = {}) {
      const [up, down] = [new PassThrough(), new PassThrough()];
      const lines = [];
      const log = { ...quietLog, info: (line) => lines.push(line) };
      const place = { folder, stateFolder: desk.state, identity: {}, log, ...options };
      const bridge = new Bridge(new LineTransport(up, down), {
        ...place,
        holdMilliseconds: hold,
        fallback: {
          name: () => "headless",
          open: (lastFolder) => openFallback({ ...place, lastFolder }),
        },
      });
      const ended = bridge.run().catch((error) => error);
      desk.cleanUps.push(() => (bridge.close(), ended));
      const agent = await connect(kind, { transport: new StdioServerTransport(down, up) });
      desk.cleanUps.push(agent.close);
      const holding = () => until(() => lines.at(-1)?.includes("Waiting for it"));
      return { ...helped(agent), ended, holding };
    },
  };
  beforeEach(() => (desk.state = makeFolder({}, "s")));
  afterEach(async () => {
    for (const cleanUp of desk.cleanUps.splice(0).reverse()) await cleanUp();
  });
  return desk;
}

export function helped(agent) {
  const text = async (tool, input) => (await agent.call(tool, input)).content[0].text;
  const tools = async () => (await agent.client.listTools()).tools.map(({ name }) => name);
  const isInEditor = async () => (await tools()).includes("editor_context");
  return { ...agent, text, tools, isInEditor, read: (path) => text("read_file", { path }) };
}

import { Porthole } from "../../../src/core/porthole";
import { Presence } from "../../../src/editor/presence";
import { openHost } from "../../../src/headless/host";

// A window's socket and core in a bare process, which ends with its input.
const log = { info() {}, warn: console.error, error: console.error };
const host = await openHost({ folders: process.argv.slice(2), log });
const porthole = new Porthole(host);
const presence = new Presence(porthole, host, async () => true);
process.stdin.resume().on("end", () => presence.close().then(() => porthole.dispose()));

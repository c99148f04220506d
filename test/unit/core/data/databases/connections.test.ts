import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:net";
import path from "node:path";
import fc from "fast-check";
import { formatUrl, parseUrl, tlsOf } from "../../../../../src/core/data/databases/address";
import { databaseLimits } from "../../../../../src/core/data/databases/limits";
import { ServerDatabase } from "../../../../../src/core/data/databases/server";
import { narrowSettings, parseSettings } from "../../../../../src/core/settings";
import { credentialFromEnvironment } from "../../../../../src/headless/passwords";
import { serve } from "../../../../support/core";
import { makeFolder } from "../../../../support/workspace";

const address = { kind: "postgres", host: "db.example", user: "ann", database: "shop" };

describe("A database URL", () => {
  it("is read as it was pasted", () => {
    for (const [url, password, rest] of [
      ["postgresql://ann:p%40ss@db.example/shop", "p@ss"],
      [' DATABASE_URL="postgres://ann:a#b/c@d?%@db.example/shop" ', "a#b/c@d?%"],
      ["jdbc:postgresql://db.example/shop?user=ann&password=x", "x"],
      ["postgres://ann@db.example/shop?sslmode=require", undefined, { tls: "unverified" }],
      ["mariadb://ann@[::1]:3307/shop", undefined, { kind: "mysql", host: "::1", port: 3307 }],
    ])
      assert.deepEqual(parseUrl(url), { address: { ...address, ...rest }, password });
  });

  it("keeps any user, password and database", () => {
    const text = fc.string({ minLength: 1 }).filter((each) => !/^\.+$/.test(each));
    const keeps = fc.property(text, text, text, (user, password, database) => {
      const given = { ...address, user, database };
      assert.deepEqual(parseUrl(formatUrl(given, password)), { address: given, password });
    });
    fc.assert(keeps, { seed: 1 });
  });

  it("is refused without being quoted", () => {
    for (const url of ["redis://a:hunter2@h", "mysql://:hunter2@h", "mysql://a:hunter2@h:x"])
      assert.throws(
        () => parseUrl(url),
        (error) => error.kind === "invalid" && !error.message.includes("hunter2"),
      );
  });

  it("verifies TLS by default, except on this machine", () => {
    const hosts = ["db.example", "127.0.0.1.example", "localhost", "127.0.0.1"];
    const modes = hosts.map((host) => tlsOf({ ...address, host }));
    assert.deepEqual(modes, ["verify", "verify", "off", "off"]);
  });
});

describe("A password in the environment", () => {
  const env = { PORTHOLE_DB_MY_SHOP: "postgres://ann:hunter2@db.example:5432/shop" };

  it("goes to the server that it names", () => {
    assert.equal(credentialFromEnvironment("my-shop", address, env).password, "hunter2");
  });

  it("is held back once the config file names another recipient", () => {
    const edits = [{ host: "other.example" }, { port: 1 }, { tls: "off" }, { ca: "/a.pem" }];
    for (const edit of edits) {
      const credential = credentialFromEnvironment("my-shop", { ...address, ...edit }, env);
      assert.doesNotMatch(JSON.stringify(credential), /hunter2/);
      assert.match(credential.advice, /was not sent/);
    }
  });
});

describe("Connections", () => {
  const listed = async ({ porthole, request }) =>
    (await porthole.listResources(request)).resources.map(({ uri }) => uri);

  it("take no password in their setting", () => {
    const connections = { shop: { ...address, password: "hunter2" } };
    assert.throws(() => parseSettings({ connections }), /connections\.shop: .*"password"\.$/);
  });

  it("cannot be defined or changed by a workspace", () => {
    const user = parseSettings({ connections: { shop: address } });
    const connections = { shop: { ...address, host: "other.example" }, wrong: 1 };
    assert.deepEqual(narrowSettings(user, { connections }).connections, { shop: address });
  });

  it("are seen only in their own folders, and never in an untrusted workspace", async () => {
    const folder = makeFolder();
    const connections = {
      all: address,
      above: { ...address, folders: [path.dirname(folder)] },
      beside: { ...address, folders: [folder.slice(0, -1)] },
    };
    const core = serve(folder, { connections });
    const templates = async () =>
      JSON.stringify(await core.porthole.listResourceTemplates(core.request));
    assert.deepEqual(await listed(core), ["db://all", "db://above"]);
    assert.match(await templates(), /db:/);
    core.host.isTrusted = false;
    assert.deepEqual(await listed(core), []);
    assert.doesNotMatch(await templates(), /db:/);
  });

  it("are listed without a word to the server, and give up on one that never answers", async () => {
    let calls = 0;
    const silent = createServer((socket) => (calls++, socket.resume())).listen(0, "127.0.0.1");
    await once(silent, "listening");
    const shop = { ...address, host: "127.0.0.1", port: silent.address().port };
    try {
      assert.deepEqual(await listed(serve(makeFolder(), { connections: { shop } })), ["db://shop"]);
      assert.equal(calls, 0);
      for (const kind of ["postgres", "mysql"]) {
        const limits = { ...databaseLimits, connectMilliseconds: 100 };
        const database = new ServerDatabase("shop", { ...shop, kind }, async () => ({}), limits);
        const caller = { signal: new AbortController().signal, progress() {} };
        await assert.rejects(database.overview(caller), /Cannot connect to .*No answer/);
      }
    } finally {
      silent.close();
    }
  });
});

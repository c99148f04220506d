import { readdirSync } from "node:fs";
import path from "node:path";
import { serve } from "../../../../support/core";
import { makeFolder } from "../../../../support/workspace";

/** Run by a Node that has `node:sqlite`: makes a database, and prints what each call gave. */
const { DatabaseSync } = process.getBuiltinModule("node:sqlite");
const folder = makeFolder({
  "names.csv": "id,label\n1,first\n",
  "text.db": "only text ".repeat(20),
});
const open = () => new DatabaseSync(path.join(folder, "shop #1.db"));
const creator = open();
creator.exec(`PRAGMA journal_mode = WAL;
  CREATE TABLE orders (id INTEGER, note TEXT);
  INSERT INTO orders VALUES (1, 'a;b'), (9007199254740993, NULL)`);
creator.close();

const { porthole, request, pages } = serve(folder);
const source = "shop #1.db";
async function call(sql, rest = {}) {
  const input = { sql, source, format: "json", ...rest };
  const { content, isError } = await porthole.callTool(request, "query_data", input);
  return isError ? content[0].text : JSON.parse(content[0].text).rows;
}

const copy = path.join(folder, "copy.db");
const numbers = "WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c) SELECT n FROM c";
const results = {
  rows: await call("/* all */ SELECT id, note, typeof(id) AS id FROM orders; -- done"),
  bound: await call("SELECT id FROM orders WHERE note = 'a;b' AND id = ?", { params: ["1"] }),
  numbered: await call("SELECT $2, $1", { params: [true, null] }),
  unbound: await call("SELECT ?"),
  column: await call("SELECT nope FROM orders"),
  table: await call("SELECT * FROM nope"),
  text: await call("SELECT * FROM orders", { source: "text.db" }),
  writes: [
    await call(`VACUUM INTO '${copy}'`),
    await call(`ATTACH '${copy}' AS other`),
    await call("SELECT 1; DELETE FROM orders"),
    await call("WITH x AS (SELECT 1) DELETE FROM orders RETURNING id"),
  ],
  pages: await pages("query_data", { source, sql: `${numbers} LIMIT 2500` }),
  files: readdirSync(folder).sort(),
  joined: [],
};
const join = `SELECT count(*) FROM "shop #1.db".orders JOIN 'names.csv' USING (id)`;
const writer = open();
for (let round = 0; round < 2; round++) {
  writer.exec("INSERT INTO orders VALUES (1, 'again')");
  results.joined.push(
    await call(join, { source: null }),
    await call("SELECT count(*) FROM orders"),
  );
}
writer.close();
porthole.dispose();
console.log(JSON.stringify(results));

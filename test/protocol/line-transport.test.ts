import assert from "node:assert/strict";
import { createInterface } from "node:readline";
import { PassThrough } from "node:stream";
import fc from "fast-check";
import { limits, MIB } from "../../src/core/limits";
import { LineTransport } from "../../src/mcp/line-transport";
import { parseRequest } from "../../src/mcp/parse";
import { until } from "../support/clients";

const PING = { jsonrpc: "2.0", id: 9, method: "ping" };

describe("messages on stdio", () => {
  let input, transport, received, nextAnswer;

  beforeEach(async () => {
    const output = new PassThrough();
    const lines = createInterface({ input: output })[Symbol.asyncIterator]();
    nextAnswer = async () => JSON.parse((await lines.next()).value);
    input = new PassThrough();
    received = [];
    transport = new LineTransport(input, output);
    transport.onmessage = (message) => received.push(message);
    await transport.start();
  });
  afterEach(() => transport.close());

  const huge = `{"id":5,"text":"${"x".repeat(limits.requestBytes + MIB)}"}`;
  const deep = `{"id":5,"list":${"[".repeat(64)}${"]".repeat(64)}}`;
  const idFirst = (params) => `{"jsonrpc":"2.0","id":"a","method":"m","params":${params}}`;
  const idLast = (params) => `{"method":"m","params":${params},"jsonrpc":"2.0","id":3}`;
  const refusals = [
    ["broken JSON", "{oops", undefined, -32700, /not valid JSON/],
    ["JSON that is not JSON-RPC", '{"id":4}', 4, -32600, /not a JSON-RPC message/],
    ["deep nesting", idLast(deep), 3, -32600, /64 levels/],
    ["an oversize line with its id first", idFirst(huge), "a", -32000, /16 MiB/],
    ["an oversize line with its id last", idLast(huge), 3, -32000, /16 MiB/],
    ["an oversize line with only an inner id", `{"params":${huge}}`, undefined, -32000, /16 MiB/],
  ];
  for (const [what, line, id, code, message] of refusals) {
    it(`get an error for ${what}, and the next one is served`, async () => {
      const bytes = Buffer.from(`${line}\n${JSON.stringify(PING)}\n`);
      for (let at = 0; at < bytes.length; at += 65536) input.write(bytes.subarray(at, at + 65536));
      const answer = await nextAnswer();
      assert.deepEqual([answer.id, answer.error.code], [id, code]);
      assert.match(answer.error.message, message);
      await until(() => received.length > 0);
      assert.deepEqual(received, [PING]);
    });
  }

  it("may be split inside a character, end in CRLF and have blank lines between", async () => {
    const message = { ...PING, params: { text: "naïve 🙂" } };
    for (const byte of Buffer.from(`\r\n${JSON.stringify(message)}\r\n\n`.repeat(2))) {
      input.write(Buffer.of(byte));
    }
    await until(() => received.length === 2);
    assert.deepEqual(received, [message, message]);
  });

  it("are never so large that the client would drop the connection", async () => {
    void transport.send({ jsonrpc: "2.0", id: 1, result: { text: '"'.repeat(5 * MIB) } });
    const { id, error } = await nextAnswer();
    assert.equal(id, 1);
    assert.match(error.message, /10 MiB.*read_file/);
  });

  it("may nest 64 levels and no more, whatever their strings hold", () => {
    const tricky = fc.string({ unit: fc.constantFrom("[", "]", "{", "}", '"', "\\", "é") });
    const property = fc.property(tricky, fc.integer({ min: 62, max: 67 }), (text, depth) => {
      let value = text;
      for (let level = 0; level < depth; level++) value = level % 2 ? [text, value] : { value };
      const parse = () => parseRequest(Buffer.from(JSON.stringify(value)));
      if (depth > 64) assert.throws(parse, /64 levels/);
      else assert.deepEqual(parse(), value);
    });
    fc.assert(property, { seed: 1 });
  });
});

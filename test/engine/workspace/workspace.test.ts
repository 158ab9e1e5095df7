import { createHash } from "node:crypto";
import { expect } from "chai";
import { defineMethod } from "../../../engine/index.js";
import { ResultCache } from "../../../engine/workspace/cache.js";
import { fingerprint } from "../../../engine/workspace/fingerprint.js";
import { cloneValue } from "../../../engine/workspace/values.js";
import { expectRefusal, failureOf, quietWorkspace } from "../../support/index.js";
import * as toy from "./toy-plugin.js";

function toyWorkspace(options = {}) {
  const ws = quietWorkspace({ plugins: [toy], ...options });
  ws.set("length", "2 km");
  return ws;
}

describe("a workspace", () => {
  it("takes inputs from its variables, from arguments and from references", async () => {
    const ws = toyWorkspace();
    await ws.resultScale({ factor: 3, out: { result: "tripled" } });
    expect(ws.get("tripled", "result")).to.equal(6000);
    expect(ws.has("result")).to.equal(false);
    await ws.resultScale({ length: "$tripled", factor: 2 });
    expect([ws.get("result"), ws.get("length")]).to.deep.equal([12000, 2000]);
  });

  it("checks the dimension of a reference, also inside a list", async () => {
    const ws = toyWorkspace();
    await expectRefusal(() => ws.resultScale({ factor: "$length" }), /factor cannot take length/);
    await expectRefusal(() => ws.set("series", [1, "$length"]), /series\[1\]: m measures a length/);
  });

  it("copies a key named __proto__ as any other", () => {
    const copy = cloneValue(JSON.parse('{ "__proto__": { "a": 1 } }'));
    expect(Object.entries(copy)).to.deep.equal([["__proto__", { a: 1 }]]);
    expect(copy.a).to.equal(undefined);
  });

  it("is not changed through an array that went in or came out", () => {
    const ws = toyWorkspace();
    const given = Float64Array.of(1, 2);
    ws.set("series", given);
    given[0] = 9;
    ws.get("series")[1] = 9;
    expect(ws.json("series")).to.deep.equal([1, 2]);
  });

  it("is as it was after a failure, which names the step and the agendas", async () => {
    const ws = toyWorkspace();
    ws.set("result", 7);
    const error = await failureOf(() =>
      ws.resultFromAgenda({ scaling_agenda: [{ resultScale: { factor: 13 } }] }),
    );
    expect(error.name).to.equal("RunError");
    expect(error.message).to.match(
      /unlucky\n {2}in resultScale .*a step of scaling_agenda\n {2}in resultFromAgenda/,
    );
    expect(ws.get("result")).to.equal(7);
  });

  it("refuses a NaN result", async () => {
    expect((await failureOf(() => toyWorkspace().resultScale({ factor: -1 }))).message).to.match(
      /NaN in result/,
    );
  });

  it("names the missing await", async () => {
    const ws = toyWorkspace();
    const running = ws.resultScale({ factor: 2 });
    expect(() => ws.get("length")).to.throw(/await ws.resultScale/);
    await expectRefusal(() => ws.resultScale({ factor: 3 }), /await ws.resultScale/);
    await running;
    expect(ws.get("result")).to.equal(4000);
  });

  it("checks a list of steps before it runs any", async () => {
    const ws = toyWorkspace();
    await expectRefusal(
      () => ws.run([{ resultScale: { factor: 2 } }, "Multiply"]),
      /Did you mean resultScale/,
    );
    expect(ws.has("result")).to.equal(false);
  });
});

describe("an agenda", () => {
  it("runs a preset", async () => {
    const ws = toyWorkspace();
    await ws.resultFromAgenda({ scaling_agenda: "twice" });
    expect(ws.get("result")).to.equal(4002);
  });

  it("nests, and lets only its outputs out", async () => {
    const ws = toyWorkspace();
    ws.set("scaling_agenda", [
      { set: { series: [1], scaling_agenda: "twice" } },
      "resultFromAgenda",
    ]);
    await ws.resultFromAgenda();
    expect([ws.get("result"), ws.get("length"), ws.has("series")]).to.deep.equal([
      4004,
      2000,
      false,
    ]);
    expect(ws.get("scaling_agenda").steps).to.have.length(2);
  });

  it("nests no deeper than the limit", async () => {
    const calling = (inner) => [{ set: { scaling_agenda: inner } }, "resultFromAgenda"];
    const nested = (depth) => Array.from({ length: depth - 1 }).reduce(calling, "twice");
    await toyWorkspace().run(calling(nested(32)));
    await expectRefusal(() => toyWorkspace().run(calling(nested(33))), /nested more than 32 deep/);
  });

  it("must set its outputs itself, whatever the caller holds", async () => {
    const ws = toyWorkspace();
    ws.set("result", 1);
    await expectRefusal(() => ws.set("scaling_agenda", []), /leaves its output result unset/);
    await expectRefusal(
      () => ws.set("scaling_agenda", [{ set: { result: "$result" } }]),
      /read before it is set/,
    );
  });

  it("may not call itself", async () => {
    const ws = toyWorkspace();
    ws.set("scaling_agenda", ["resultFromAgenda"]);
    await expectRefusal(() => ws.resultFromAgenda(), /calls itself/);
  });
});

describe("the result cache", () => {
  async function runsOf(ws, factors) {
    const before = toy.calls.count;
    for (const factor of factors) await ws.resultScale({ factor });
    return toy.calls.count - before;
  }

  it("skips a call only while its inputs are the same", async () => {
    const ws = toyWorkspace();
    expect(await runsOf(ws, [2, 3, 2, 2])).to.equal(2);
    ws.set("length", 5);
    expect(await runsOf(ws, [2])).to.equal(1);
    expect(ws.get("result")).to.equal(10);
  });

  it("runs a method again if it has seen the files, even in a copy of its context", async () => {
    const seen = [];
    const Peek = defineMethod({
      name: "Peek",
      description: "Notes its files.",
      outputs: [],
      inputs: [],
      run(_, context) {
        seen.push({ ...context }.files);
        return {};
      },
    });
    const ws = quietWorkspace({ plugins: [{ Peek }] });
    await ws.run(["Peek", "Peek"]);
    expect(seen.map((files) => files === ws.files)).to.deep.equal([true, true]);
  });

  it("knows an array of any size by the hash of its type and its own bytes", () => {
    for (const length of [0, 1, 2046, 2047, 5000]) {
      const array = Float64Array.from({ length: length + 2 }, (_, i) => i).subarray(1, -1);
      const digest = createHash("sha256").update("Float64Array").update(array).digest("hex");
      expect(fingerprint(array)).to.equal(digest);
    }
  });

  it("can be turned off", async () => {
    expect(await runsOf(toyWorkspace({ cache: false }), [2, 2])).to.equal(2);
  });

  it("drops the least recently used when it is full", () => {
    const cache = new ResultCache(2e5);
    for (const key of ["a", "b"]) cache.set(key, new Float64Array(1e4));
    cache.get("a");
    cache.set("c", new Float64Array(1e4));
    expect(["a", "b", "c"].map((key) => cache.get(key) !== undefined)).to.deep.equal([
      true,
      false,
      true,
    ]);
  });
});

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { communities, decompose, generate, open, verify } from "../../build/pipelines/index.js";
import { all, bytesOf, fixture, scratchDirectory } from "../support/running.js";
import { saved } from "../support/saved.js";

const STORED = fixture("orders-v1.bitruss");

async function answersOf(path) {
  const graph = await open(path);
  try {
    const about = (side, id) => [
      graph.vertex(side, id),
      all(graph.edgesOf(side, id)),
      graph.groupsOf(side, id),
      graph.similar(side, id),
    ];
    return await Promise.all([
      ...about("upper", "cy"),
      ...about("lower", "tea"),
      graph.bitruss("di", "jam"),
      all(graph.groups()),
      all(graph.members(0)),
    ]);
  } finally {
    await graph.close();
  }
}

test("a file of version 1 opens, with the answers of its log", async () => {
  const log = fixture("orders.csv");
  for (const call of [decompose, communities]) expect(await all(call(STORED))).toEqual(await all(call(log)));
  expect(await answersOf(STORED)).toEqual(await answersOf(await saved(log)));
});

test("with any one byte changed, it is refused", async () => {
  const [bytes, path] = [readFileSync(STORED), join(scratchDirectory(), "flipped.bitruss")];
  const accepted = [];
  for (let at = 0; at < bytes.length; at++) {
    writeFileSync(path, bytes.with(at, bytes[at] ^ (1 << (at % 8))));
    if ((await answersOf(path).catch(({ code }) => code)) !== "INPUT") accepted.push(at);
    if (at < 16) await expect(all(decompose(path))).rejects.toMatchObject({ code: "INPUT" });
  }
  expect(accepted).toEqual([]);
});

test("a question reads only its pages, and verify all of them", async () => {
  const path = await saved(await bytesOf(generate({ edges: 5000, to: "tsv" })));
  const bytes = readFileSync(path);
  const ask = () => all(decompose(path, { upper: 1 }));
  const expected = await ask();
  let answered = 0;
  for (let at = 100; at < bytes.length; at += 4096) {
    writeFileSync(path, bytes.with(at, ~bytes[at]));
    const answer = await ask().catch((error) => error);
    if (answer.code === undefined) answered++;
    expect(answer).toEqual(answer.code ? expect.objectContaining({ code: "INPUT" }) : expected);
    await expect(all(verify(path))).rejects.toThrow("cut or damaged");
  }
  expect(answered).toBeGreaterThan(bytes.length / 4096 / 3);
});

test("a cut, lengthened or newer file is refused, as is one with its pages out of order", async () => {
  const [bytes, path] = [readFileSync(STORED), join(scratchDirectory(), "other.bitruss")];
  const pages = [0, 1, 2].map((page) => bytes.subarray(4096 * page, 4096 * (page + 1)));
  const orders = [
    [0, 2],
    [0, 2, 1],
    [0, 1, 1, 2],
    [0, 1, 2, 0, 1, 2],
  ].map((order) => Buffer.concat(order.map((page) => pages[page])));
  for (const changed of [
    ...[0, 8, 12, 4096, 8192, 12_287].map((length) => bytes.subarray(0, length)),
    ...orders,
  ]) {
    writeFileSync(path, changed);
    for (const call of [decompose, communities])
      await expect(all(call(path))).rejects.toThrow("cut or damaged");
  }
  writeFileSync(path, bytes.with(8, 2));
  await expect(open(path)).rejects.toThrow("of version 2");
});

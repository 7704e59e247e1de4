import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { communities, cores, count, rings, tips, vertices } from "../../build/pipelines/index.js";
import { grid } from "../support/graphs.js";
import { all, ndjson, scratchDirectory, shell } from "../support/running.js";

const PAIRS = [...grid(6, 6), ...grid(900, 1).map(([u]) => [u + 10, u + 10])];
const TITLES = 'movieId,title,genres\n0,"Heat, The",a|b\n1,2001,c\n3,,d\n0,Again,e\n9999,Unused,f\n';

function saved(text) {
  const path = join(scratchDirectory(), "names.csv");
  writeFileSync(path, text);
  return path;
}

test("a name stands beside its id wherever a vertex is a row or a member", async () => {
  const options = { lowerNames: saved(TITLES) };
  const perVertex = { ...options, per: "vertex" };
  const tables = [
    vertices(PAIRS, options),
    cores(PAIRS, options),
    count(PAIRS, perVertex),
    rings(PAIRS, perVertex),
    tips(PAIRS, { ...options, side: "lower" }),
  ];
  for (const rows of tables) {
    const names = (await all(rows)).filter(({ side }) => side !== "upper").map(({ name }) => name);
    expect(names.slice(0, 4)).toEqual(["Heat, The", "2001", null, null]);
  }
  for (const rows of [rings(PAIRS, options), communities(PAIRS, { ...options, members: true })])
    expect((await all(rows))[0].lowerNames).toEqual(["Heat, The", "2001", "", "", "", ""]);
});

test("its columns can be chosen, and must be if no id is found", async () => {
  const path = saved("title,code\nHeat,0\n");
  await expect(all(vertices(PAIRS, { upperNames: path }))).rejects.toThrow("--upper-names FILE:ID,NAME");
  expect((await all(vertices(PAIRS, { upperNames: `${path}:code,title` })))[0].name).toBe("Heat");
});

test("the table may be an entry of the input's archive", () => {
  const folder = scratchDirectory();
  writeFileSync(join(folder, "movies.csv"), TITLES);
  writeFileSync(join(folder, "ratings.csv"), "user,movie\n5,0\n");
  const script =
    "tar cf a.tar *.csv && rm *.csv && bs vertices a.tar --entry ratings.csv --lower-names movies.csv";
  expect(ndjson(shell(script, folder).stdout)[1].name).toBe("Heat, The");
});

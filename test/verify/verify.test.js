import fc from "fast-check";
import { expect, test } from "vitest";
import { decompose, generate, verify } from "../../build/pipelines/index.js";
import { FIGURE_1, graphs, property, tuned, tunings } from "../support/graphs.js";
import { decomposeByDefinition } from "../support/oracle.js";
import { all, bytesOf, command, edgeList } from "../support/running.js";

const verdictOf = async (rows, options) => (await all(verify(rows, options)))[0];
const claimsOf = (pairs) => decomposeByDefinition(pairs).map(({ u, v, bitruss }) => ({ u, v, bitruss }));
const filled = graphs.filter((pairs) => pairs.length > 0);

/** Valid if and only if the claims are the definition's; else the edge that is named is wrong in the way that is said. */
async function expectVerdict(claims, options) {
  const truth = claimsOf(claims.map(({ u, v }) => [u, v]));
  const wrong = claims.flatMap((claim, at) =>
    claim.bitruss === truth[at].bitruss
      ? []
      : { ...claim, is: claim.bitruss > truth[at].bitruss ? "too high" : "too low" },
  );
  const verdict = await verdictOf(claims, options);
  expect(verdict).toMatchObject({ valid: wrong.length === 0, edges: claims.length });
  if (wrong.length > 0) expect(wrong).toContainEqual(verdict.wrong);
  return verdict;
}

test("the definition's numbers are accepted, whatever the thresholds", () =>
  property(200, filled, tunings, async (pairs, tuning) => {
    await expectVerdict(claimsOf(pairs), tuned(tuning));
  }));

test("every single change by 1 is caught, and its edge named", () =>
  property(
    12,
    filled.filter((pairs) => pairs.length < 80),
    tunings,
    async (pairs, tuning) => {
      const claims = claimsOf(pairs);
      for (const [at, claim] of claims.entries()) {
        for (const bitruss of [claim.bitruss - 1, claim.bitruss + 1].filter((number) => number >= 0))
          await expectVerdict(claims.with(at, { ...claim, bitruss }), tuned(tuning));
      }
    },
  ));

const HARMS = {
  halved: (claims) => claims.map((claim) => ({ ...claim, bitruss: claim.bitruss >> 1 })),
  swapped: (claims, a, b) =>
    claims
      .with(a, { ...claims[a], bitruss: claims[b].bitruss })
      .with(b, { ...claims[b], bitruss: claims[a].bitruss }),
  missing: (claims, a) => claims.toSpliced(a, 1),
  huge: (claims, a) => claims.with(a, { ...claims[a], bitruss: 999_999_999 }),
};

test("so are halved and swapped numbers and a missing edge, with the same verdict on any threads and budget", () =>
  property(
    120,
    filled,
    tunings,
    fc.constantFrom(...Object.values(HARMS)),
    fc.nat(),
    fc.nat(),
    fc.constantFrom(1, 1, 1, 3),
    async (pairs, tuning, harm, a, b, threads) => {
      const right = claimsOf(pairs);
      const claims = harm(right, a % right.length, b % right.length);
      fc.pre(claims.length > 0);
      expect(await expectVerdict(claims, tuned(tuning, { threads }))).toEqual(await verdictOf(claims));
    },
  ));

test("minK checks the levels from there up, and says what it has not", async () => {
  const claims = claimsOf(FIGURE_1).map((claim) => ({ ...claim, bitruss: claim.bitruss === 2 ? 2 : 1 }));
  expect(await verify(claims).summary()).toMatchObject({ valid: false });
  expect(await verify(claims, { minK: 2 }).summary()).toMatchObject({
    valid: true,
    warnings: [expect.stringMatching(/only the numbers from 2 up/)],
  });
  expect(await verify(claims.slice(1), { minK: 2 }).summary()).toMatchObject({ valid: false });
});

test("a repeated row must have the same number", async () => {
  const claims = claimsOf(FIGURE_1);
  expect(await verdictOf([...claims, claims[0]])).toEqual({ valid: true, edges: 11 });
  expect((await verdictOf([...claims, { ...claims[0], bitruss: 1 }])).wrong).toEqual({
    ...claims[0],
    bitruss: 1,
    is: "too low",
  });
});

test.each([1e9, 100_000])("a larger graph is accepted with %i bytes for its tiers", async (indexBytes) => {
  const numbers = await bytesOf(
    decompose(generate({ edges: 30_000, upper: 3000, lower: 400 }), { to: "parquet" }),
  );
  expect(await verdictOf(numbers, tuned({ indexBytes }, { threads: 2 }))).toMatchObject({ valid: true });
});

test("the command takes three bare columns, and its status is the verdict", async () => {
  const rows = claimsOf(FIGURE_1).map(Object.values);
  expect(await command(["verify", "-q"], edgeList(rows))).toEqual({
    status: 0,
    stdout: '{"valid":true,"edges":11}\n',
    stderr: "",
  });
  expect(await command(["verify", "-q"], edgeList(rows.with(5, [2, 1, 3])))).toEqual({
    status: 1,
    stdout: '{"valid":false,"edges":11,"wrong":{"u":2,"v":1,"bitruss":3,"is":"too high"}}\n',
    stderr: "",
  });
  expect(await command(["verify"], edgeList(FIGURE_1))).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("no numbers"),
  });
});

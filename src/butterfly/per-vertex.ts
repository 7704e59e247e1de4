// A butterfly has two edges at each of its vertices, so a vertex's count is half the sum of its edges' supports.

import { Row } from "../edges/row.js";
import { passOver, type Spill, scanRows } from "../edges/spill.js";
import type { Run } from "../runtime/run.js";

/** A count as a number if that holds it exactly, else as a bigint. */
export type Count = number | bigint;

export function exactCount(count: bigint): Count {
  return count <= Number.MAX_SAFE_INTEGER ? Number(count) : count;
}

const LOW_BITS = 30;
const LOW_MASK = 2 ** LOW_BITS - 1;

/** Sums the supports at the vertices of one side. A sum can pass 2^53, so each takes two words of `sums`. */
export async function sumAtVertices(
  run: Run,
  spill: Spill,
  column: number,
  support: Int32Array,
  sums: Int32Array,
): Promise<void> {
  sums.fill(0);
  const visit = (rows: Int32Array): void => {
    for (let at = 0; at < rows.length; at += Row.Words) {
      const edge = rows[at + Row.Edge];
      if (edge < 0) continue;
      const vertex = rows[at + column];
      const low = sums[2 * vertex] + support[edge];
      sums[2 * vertex] = low & LOW_MASK;
      sums[2 * vertex + 1] += low >>> LOW_BITS;
    }
  };
  await run.team.here(scanRows(passOver(run, spill), visit));
}

export function butterfliesAt(sums: Int32Array, vertex: number): Count {
  const [low, high] = [sums[2 * vertex], sums[2 * vertex + 1]];
  if (high < 2 ** 22) return (high * 2 ** LOW_BITS + low) / 2;
  return exactCount(((BigInt(high) << BigInt(LOW_BITS)) + BigInt(low)) / 2n);
}

import { type GraphRecipe, generateRows } from "../src/generate/generator.js";
import { BitrussError } from "../src/runtime/errors.js";
import { MAX_VERTICES } from "../src/runtime/limits.js";
import type { Cell } from "../src/write/table.js";
import { integerColumns } from "../src/write/table.js";
import { check, checkInteger, type Options } from "./shared/options.js";
import { Job, type Results } from "./shared/results.js";

export type GenerateOptions = Partial<GraphRecipe> & Pick<Options, "to" | "signal" | "onProgress">;

const COLUMNS = integerColumns("u", "v");

function recipeOf(options: GenerateOptions): GraphRecipe {
  const { edges = 100_000, upperSkew = 0.6, lowerSkew = 0.8, plant = [], camouflage = 0, seed = 1 } = options;
  checkInteger("edges", edges, 0, 2 ** 32);
  const vertices = (share: number): number => Math.min(MAX_VERTICES / 2, Math.ceil(edges * share) + 1);
  const { upper = vertices(1 / 5), lower = vertices(1 / 10) } = options;
  checkInteger("upper", upper, 1);
  checkInteger("lower", lower, 1);
  checkInteger("camouflage", camouflage, 0);
  checkInteger("seed", seed, 0, 2 ** 32 - 1);
  check(upperSkew >= 0 && upperSkew <= 10, "upper-skew", "a number from 0 to 10", upperSkew);
  check(lowerSkew >= 0 && lowerSkew <= 10, "lower-skew", "a number from 0 to 10", lowerSkew);
  for (const { upper: a, lower: b, density = 1 } of plant) {
    const sized = [a, b].every((size) => Number.isInteger(size) && size > 0);
    check(
      sized && density > 0 && density <= 1,
      "plant",
      "sizes and a density, as 30x20 or 30x20:0.8",
      `${a}x${b}:${density}`,
    );
  }
  return { edges, upper, lower, upperSkew, lowerSkew, plant, camouflage, seed };
}

/** A seeded graph with power-law sides and any planted dense groups, in constant memory. Rows may repeat. */
export function generate(options: GenerateOptions = {}): Results<{ u: number; v: number }, { rows: number }> {
  const recipe = recipeOf(options);
  const { to, signal, onProgress } = options;
  return new Job({ to, signal, onProgress }, async (run, format) => {
    if (format === "graphml")
      throw new BitrussError(
        "USAGE",
        "generate writes no GraphML; pipe it through count --per edge --to graphml",
      );
    run.meter.enter("write");
    const batches = generateRows(recipe);
    let rows = 0;
    async function* read(): AsyncGenerator<Cell[][]> {
      for (const batch of batches) {
        rows += batch.length;
        run.meter.written(rows / recipe.edges);
        await run.team.breathe();
        yield batch;
      }
    }
    const summarize = async (): Promise<{ rows: number }> => {
      for await (const _ of read());
      return { rows };
    };
    return { table: { columns: COLUMNS, rows: read }, summarize };
  });
}

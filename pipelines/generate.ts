import { type GraphRecipe, generateRows } from "../src/generate/generator.js";
import { parseWindow } from "../src/rings/windows.js";
import { MAX_VERTICES } from "../src/runtime/limits.js";
import type { RunOptions } from "../src/runtime/run.js";
import { type Cell, integerColumns } from "../src/write/table.js";
import {
  type Check,
  type Checks,
  checkOptions,
  GRAPH_CHECKS,
  refuseIf,
  WRITE_CHECKS,
  type WriteOptions,
  wholeNumber,
} from "./shared/options.js";
import { Job, type Results } from "./shared/results.js";

export type GenerateOptions = Partial<GraphRecipe> &
  Pick<WriteOptions, "to"> &
  Pick<RunOptions, "signal" | "onProgress">;

const SKEW: Check = ["a number from 0 to 10", (skew) => typeof skew === "number" && skew >= 0 && skew <= 10];

const CHECKS: Checks<GenerateOptions> = {
  edges: wholeNumber(0, 2 ** 32),
  upper: wholeNumber(1),
  lower: wholeNumber(1),
  upperSkew: SKEW,
  lowerSkew: SKEW,
  plant: [
    "sizes, a density and a window, as 30x20, 30x20:0.8 or 30x20:0.8:6h",
    (plants: GraphRecipe["plant"]) =>
      plants.every(
        ({ upper, lower, density = 1, window = "1s", ...rest }) =>
          [upper, lower].every((size) => Number.isInteger(size) && size > 0) &&
          parseWindow(window) &&
          density > 0 &&
          density <= 1 &&
          Object.keys(rest).length === 0,
      ),
  ],
  camouflage: wholeNumber(0),
  days: wholeNumber(1, 36_500),
  seed: wholeNumber(0, 2 ** 32 - 1),
  to: WRITE_CHECKS.to,
  signal: GRAPH_CHECKS.signal,
  onProgress: GRAPH_CHECKS.onProgress,
};

const DEFAULT_DAYS = 365;

function recipeOf(options: GenerateOptions): GraphRecipe {
  const { edges = 100_000, upperSkew = 0.6, lowerSkew = 0.8, plant = [], camouflage = 0, seed = 1 } = options;
  const vertices = (share: number): number => Math.min(MAX_VERTICES / 2, Math.ceil(edges * share) + 1);
  const { upper = vertices(1 / 5), lower = vertices(1 / 10) } = options;
  const timed = plant.filter(({ window }) => window);
  refuseIf(
    timed.some((group) => group.lower > lower),
    "a group in time needs as many lower vertices as it acts on; raise --lower",
  );
  const { days = timed.length > 0 ? DEFAULT_DAYS : undefined } = options;
  return { edges, upper, lower, upperSkew, lowerSkew, plant, camouflage, days, seed };
}

/** A seeded graph with power-law sides and any planted dense groups, in constant memory. Rows may repeat. */
export function generate(
  options: GenerateOptions = {},
): Results<{ u: number; v: number; time?: number }, { rows: number }> {
  checkOptions("generate", options, CHECKS);
  const recipe = recipeOf(options);
  return new Job(options, async (run, format) => {
    refuseIf(
      format === "graphml",
      "generate writes no GraphML; pipe it through count --per edge --to graphml",
    );
    refuseIf(format === "bitruss", "only decompose saves a graph; pipe this through it");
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
    return {
      table: {
        columns: integerColumns("u", "v", ...(recipe.days ? ["time"] : [])),
        rows: read,
        written: summarize,
      },
      summarize,
    };
  });
}

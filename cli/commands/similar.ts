import type { Command } from "commander";
import { askFlags, examples, inputFlags, nameFlags, number, tableFlags } from "../flags.js";
import { writesRows } from "../invocation.js";

export function addSimilar(program: Command, signal: AbortSignal): Command {
  const command = program
    .command("similar")
    .description("each vertex's most similar ones, by the neighbours that they share");
  askFlags(nameFlags(tableFlags(command)), "those of")
    .option("--side <side>", "upper or lower (default)")
    .option("--by <measure>", "cosine (default), jaccard or butterflies")
    .option("--top <n>", "at most this many for each vertex; 20 by default", number)
    .option(
      "--min-shared <n>",
      "only those that share this many neighbours; 2 leaves out chance meetings",
      number,
    )
    .option("--min-k <k>", "look only at the K-bitruss", number);
  examples(inputFlags(command), [
    "bitruss-stream similar ratings.csv --min-shared 2 -o items.parquet",
    "bitruss-stream similar likes.bitruss --lower tea --top 5",
  ]);
  return writesRows(command, signal, async () => (await import("../../pipelines/similar.js")).similar);
}

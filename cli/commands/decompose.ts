import type { Command } from "commander";
import { decompose } from "../../pipelines/decompose.js";
import { askFlags, engineFlags, examples, inputFlags, keepFlag, tableFlags } from "../flags.js";
import { writesRows } from "../invocation.js";

export function addDecompose(program: Command, signal: AbortSignal): Command {
  const command = program
    .command("decompose", { isDefault: true })
    .description("the bitruss number of every edge (the default)");
  askFlags(keepFlag(tableFlags(command)), "the edges of")
    .option("--order <order>", "input (default), or densest: descending, written as each iteration ends")
    .option("--support", "add each edge's butterflies in the whole graph");
  examples(inputFlags(engineFlags(command)), [
    "bitruss-stream < graph.tsv.gz > numbers.ndjson",
    "bitruss-stream ratings.csv --columns user,item --min-k 100 -o dense.csv",
    "bitruss-stream huge.tsv.gz --memory 8G --checkpoint saved -o numbers.ndjson.gz",
    "bitruss-stream likes.csv -o likes.bitruss",
    "bitruss-stream likes.bitruss --upper ann",
    "bitruss-stream graph.tsv --order densest | head",
  ]);
  return writesRows(command, signal, async () => decompose);
}

import type { Command } from "commander";
import { communities } from "../../pipelines/index.js";
import {
  askFlags,
  examples,
  groupFlags,
  inputFlags,
  keepFlag,
  nameFlags,
  number,
  tableFlags,
} from "../flags.js";
import { writesRows } from "../invocation.js";

export function addCommunities(program: Command, signal: AbortSignal): Command {
  const command = program
    .command("communities")
    .description("the nested dense groups, from edges or a finished decomposition");
  askFlags(keepFlag(nameFlags(tableFlags(command))), "the groups that hold")
    .option("--members", "add each group's vertices")
    .option("--top <n>", "only the N innermost groups, the highest level first", number)
    .option("--id <n>", "only this group", number)
    .option("--per <what>", "edge: the edges of the chosen groups");
  examples(inputFlags(groupFlags(command)), [
    "bitruss-stream communities graph.tsv.gz --top 5 --members",
    "bitruss-stream communities numbers.ndjson --upper 42",
  ]);
  return writesRows(command, signal, communities);
}

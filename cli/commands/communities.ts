import type { Command } from "commander";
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
    .option("--level <k>", "only the groups of the K-bitruss, with the ids of the full list", number)
    .option("--per <what>", "edge or vertex: the edges or the members of the chosen groups");
  examples(inputFlags(groupFlags(command)), [
    "bitruss-stream communities graph.tsv.gz --top 5 --members",
    "bitruss-stream communities likes.bitruss --upper 42 --level 10",
  ]);
  return writesRows(
    command,
    signal,
    async () => (await import("../../pipelines/communities.js")).communities,
  );
}

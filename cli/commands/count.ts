import type { Command } from "commander";
import { examples, inputFlags, keepFlag, nameFlags, tableFlags } from "../flags.js";
import { writesRows } from "../invocation.js";

export function addCount(program: Command, signal: AbortSignal): Command {
  const command = program.command("count").description("butterflies: the total, or for each edge or vertex");
  keepFlag(nameFlags(tableFlags(command))).option("--per <what>", "edge or vertex");
  examples(inputFlags(command), [
    "bitruss-stream count graph.tsv.gz",
    "bitruss-stream count graph.tsv.gz --per vertex -o vertices.csv",
  ]);
  return writesRows(command, signal, async () => (await import("../../pipelines/count.js")).count);
}

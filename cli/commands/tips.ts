import type { Command } from "commander";
import { examples, inputFlags, nameFlags, tableFlags } from "../flags.js";
import { writesRows } from "../invocation.js";

export function addTips(program: Command, signal: AbortSignal): Command {
  const command = program.command("tips").description("the tip number of every vertex of one side");
  nameFlags(tableFlags(command)).option("--side <side>", "upper (default) or lower");
  examples(inputFlags(command), ["bitruss-stream tips graph.tsv.gz --side lower -o items.csv"]);
  return writesRows(command, signal, async () => (await import("../../pipelines/tips.js")).tips);
}

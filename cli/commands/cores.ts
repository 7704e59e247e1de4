import type { Command } from "commander";
import { examples, inputFlags, keepFlag, nameFlags, number, tableFlags } from "../flags.js";
import { writesRows } from "../invocation.js";

export function addCores(program: Command, signal: AbortSignal): Command {
  const command = program
    .command("cores")
    .description("the edges of the (α,β)-core, or every vertex's core number");
  keepFlag(nameFlags(tableFlags(command)))
    .option("--alpha <a>", "the least degree of an upper vertex", number)
    .option("--beta <b>", "the least degree of a lower vertex", number);
  examples(inputFlags(command), [
    "bitruss-stream cores ratings.csv --alpha 10 --beta 10 --keep all -o pruned.csv",
    "bitruss-stream cores graph.tsv.gz",
  ]);
  return writesRows(command, signal, async () => (await import("../../pipelines/cores.js")).cores);
}

import type { Command } from "commander";
import { rings } from "../../pipelines/rings.js";
import { examples, inputFlags, keepFlag, number, tableFlags } from "../flags.js";
import { writesRows } from "../invocation.js";

export function addRings(program: Command, signal: AbortSignal): Command {
  const command = program
    .command("rings")
    .description("groups far denser than their members' degrees explain, the most suspicious first");
  keepFlag(tableFlags(command))
    .option("--top <n>", "at most this many rings; 20 by default", number)
    .option("--per <what>", "vertex for each ring's members, or edge for its edges");
  examples(inputFlags(command), [
    "bitruss-stream rings likes.csv --top 5",
    "bitruss-stream rings likes.csv --per vertex -o suspects.csv",
  ]);
  return writesRows(command, signal, rings);
}

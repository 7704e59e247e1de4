import type { Command } from "commander";
import {
  askFlags,
  examples,
  inputFlags,
  keepFlag,
  nameFlags,
  number,
  RING_TIME,
  searchFlags,
  tableFlags,
} from "../flags.js";
import { writesRows } from "../invocation.js";

export function addRings(program: Command, signal: AbortSignal): Command {
  const command = program
    .command("rings")
    .description("groups that did far more together than chance explains, the most suspicious first");
  askFlags(searchFlags(keepFlag(nameFlags(tableFlags(command)), RING_TIME)), "the rings that hold")
    .option("--top <n>", "at most this many rings; 20 by default", number)
    .option("--per <what>", "vertex for each ring's members, or edge for its edges")
    .option("--side <side>", "with --per vertex: each vertex of this side once, with its best ring");
  examples(inputFlags(command), [
    "bitruss-stream rings likes.csv --top 5",
    "bitruss-stream rings reviews.csv --time date --rating stars --per vertex --side upper -o suspects.csv",
  ]);
  return writesRows(command, signal, async () => (await import("../../pipelines/rings.js")).rings);
}

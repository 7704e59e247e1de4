import type { Command } from "commander";
import { askFlags, examples, groupFlags, inputFlags, nameFlags, tableFlags } from "../flags.js";
import { writesRows } from "../invocation.js";

export function addVertices(program: Command, signal: AbortSignal): Command {
  const command = program
    .command("vertices")
    .description("each vertex's degree, butterflies and highest bitruss number");
  examples(inputFlags(groupFlags(askFlags(nameFlags(tableFlags(command)), "the row of"))), [
    "bitruss-stream vertices numbers.ndjson -o vertices.parquet",
    "bitruss-stream vertices likes.bitruss --upper-file suspects.txt",
  ]);
  return writesRows(command, signal, async () => (await import("../../pipelines/vertices.js")).vertices);
}

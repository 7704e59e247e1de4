import type { Command } from "commander";
import { vertices } from "../../pipelines/vertices.js";
import { examples, groupFlags, inputFlags, tableFlags } from "../flags.js";
import { readsGraph } from "../invocation.js";

export function addVertices(program: Command, signal: AbortSignal): Command {
  const command = program
    .command("vertices")
    .description("each vertex's degree, butterflies and highest bitruss number");
  examples(inputFlags(groupFlags(tableFlags(command))), [
    "bitruss-stream vertices numbers.ndjson -o vertices.parquet",
  ]);
  return readsGraph(command, signal, (input, options, destination) =>
    vertices(input, options).write(destination),
  );
}

import type { Command } from "commander";
import { verify } from "../../pipelines/verify.js";
import { examples, inputFlags, number, outputFlags } from "../flags.js";
import { readsGraph } from "../invocation.js";

export function addVerify(program: Command, signal: AbortSignal): Command {
  const command = program
    .command("verify")
    .description("proves a finished decomposition right, or names a wrong edge");
  outputFlags(command).option("--min-k <k>", "check only the numbers from K up", number);
  examples(inputFlags(command), ["bitruss-stream verify numbers.ndjson.gz"]);
  return readsGraph(command, signal, (input, options, destination) =>
    verify(input, options).write(destination),
  );
}

import type { Command } from "commander";
import { isClosedPipe } from "../../src/runtime/errors.js";
import { examples, inputFlags, number, outputFlags } from "../flags.js";
import { readsGraph } from "../invocation.js";

export function addVerify(program: Command, signal: AbortSignal): Command {
  const command = program
    .command("verify")
    .description("proves a finished decomposition right, or names a wrong edge");
  outputFlags(command)
    .option("--min-k <k>", "check only the numbers from K up", number)
    .option("--numbers <column>", "the column of the claimed numbers; bitruss by default");
  examples(inputFlags(command), ["bitruss-stream verify numbers.ndjson.gz"]);
  return readsGraph(command, signal, async (input, options, destination) => {
    const { verify } = await import("../../pipelines/verify.js");
    const results = verify(input, options);
    // The exit status is the verdict, so a reader that has closed the pipe must not hide it.
    const written = await results.write(destination).catch((error) => {
      if (!isClosedPipe(error)) throw error;
    });
    return written ?? results.summary();
  });
}

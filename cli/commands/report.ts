import type { Command } from "commander";
import { BitrussError } from "../../src/runtime/errors.js";
import { writeTo } from "../../src/write/destination.js";
import { examples, groupFlags, inputFlags, nameFlags, RING_TIME, searchFlags } from "../flags.js";
import { readsGraph } from "../invocation.js";

export function addReport(program: Command, signal: AbortSignal): Command {
  const command = program
    .command("report")
    .description("one HTML page about the graph, from edges or a finished decomposition")
    .optionsGroup("Output:")
    .option("-o, --output <file>", "the page; appears only when complete")
    .option("--title <text>", "the heading; the input's name by default")
    .option("--no-rings", "do not look for rings, which takes about as long as decomposing")
    .option("--time <column>", RING_TIME);
  nameFlags(searchFlags(command));
  examples(inputFlags(groupFlags(command)), [
    "bitruss-stream report graph.tsv.gz -o page.html",
    "bitruss-stream report numbers.ndjson --min-k 10 --title 'March orders' -o page.html",
  ]);
  return readsGraph(command, signal, (input, options, destination) => {
    if (typeof destination !== "string" && process.stdout.isTTY) {
      throw new BitrussError("USAGE", "the page is not written to a terminal; give -o page.html");
    }
    return writeTo(
      destination,
      async (write) => {
        const { report } = await import("../../pipelines/report.js");
        const { html, summary } = await report(input, options);
        await write(Buffer.from(html));
        return summary;
      },
      { signal },
    );
  });
}

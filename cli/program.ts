import { Command } from "commander";
import { addCommunities } from "./commands/communities.js";
import { addCores } from "./commands/cores.js";
import { addCount } from "./commands/count.js";
import { addDecompose } from "./commands/decompose.js";
import { addGenerate } from "./commands/generate.js";
import { addReport } from "./commands/report.js";
import { addRings } from "./commands/rings.js";
import { addSimilar } from "./commands/similar.js";
import { addTips } from "./commands/tips.js";
import { addVerify } from "./commands/verify.js";
import { addVertices } from "./commands/vertices.js";
import { examples } from "./flags.js";
import { say, standard } from "./terminal.js";

export function buildProgram(version: string, signal: AbortSignal): Command {
  const program = new Command("bitruss-stream")
    .description(
      "Every edge's bitruss number in a bipartite graph: the largest k for which the edge lies in a subgraph " +
        "where each edge is in at least k butterflies (2×2 bicliques).",
    )
    .usage("[command] [options] [files...]")
    .version(version)
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({
      writeOut: (text) => standard("stdout").write(text),
      writeErr: (text) => standard("stderr").write(text),
      outputError: (message) => say(`${message.trim().replaceAll("\n", " ")}; see --help`),
    });
  const main = addDecompose(program, signal);
  for (const add of [
    addRings,
    addCount,
    addCommunities,
    addVertices,
    addSimilar,
    addCores,
    addTips,
    addVerify,
    addReport,
    addGenerate,
  ])
    add(program, signal);
  program.addHelpText("after", () => {
    const help = main.helpInformation();
    return `\nThe options of decompose follow; for the others, give --help after the command.\n\n${help.slice(help.indexOf("Output:")).trimEnd()}`;
  });
  return examples(program, [
    "bitruss-stream < graph.tsv.gz > numbers.ndjson",
    "bitruss-stream rings likes.csv --top 5",
    "bitruss-stream communities numbers.ndjson --top 5 --members",
    "bitruss-stream report numbers.ndjson -o page.html",
  ]);
}

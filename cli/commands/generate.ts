import { type Command, InvalidArgumentError } from "commander";
import type { GenerateOptions } from "../../pipelines/generate.js";
import { examples, number, outputFlags, quietFlag } from "../flags.js";
import { destinationOf, type Flags, libraryOptions } from "../invocation.js";
import { clearStatus, say } from "../terminal.js";
import { whole } from "../words.js";

type Plants = NonNullable<GenerateOptions["plant"]>;

function plant(text: string, earlier: Plants = []): Plants {
  const match = /^(\d+)[x×](\d+)(?::([\d.]+)(?::(.+))?)?$/.exec(text);
  if (!match) throw new InvalidArgumentError("It must be like 30x20, 30x20:0.8 or 30x20:0.8:6h.");
  const [, upper, lower, density = 1, window] = match;
  return [...earlier, { upper: Number(upper), lower: Number(lower), density: Number(density), window }];
}

export function addGenerate(program: Command, signal: AbortSignal): Command {
  const command = program
    .command("generate")
    .description("a seeded graph with power-law sides, and planted dense groups if asked")
    .optionsGroup("Graph:")
    .option("--edges <n>", "rows drawn at random, some of which repeat; 100000 by default", number)
    .option("--upper <n>", "upper vertices; a fifth of the edges by default", number)
    .option("--lower <n>", "lower vertices; a tenth of the edges by default", number)
    .option(
      "--upper-skew <s>",
      "the exponent of the upper side's power law, 0 for uniform; 0.6 by default",
      number,
    )
    .option("--lower-skew <s>", "the same for the lower side; 0.8 by default", number)
    .option(
      "--plant <AxB[:density[:window]]>",
      "add a dense group of A × B new vertices, or with a window as 6h, of A new ones in lockstep on B ordinary ones; may be repeated",
      plant,
    )
    .option("--camouflage <n>", "edges from each planted upper vertex to popular lower ones", number)
    .option("--days <n>", "give each row a time within this many days; 365 if a group has a window", number)
    .option("--seed <n>", "1 by default", number);
  examples(quietFlag(outputFlags(command)), [
    "bitruss-stream generate --edges 1e6 -o graph.tsv.gz",
    "bitruss-stream generate --plant 30x20:0.9 --camouflage 5 | bitruss-stream communities --top 3",
  ]);
  return command.action(async (flags: Flags & GenerateOptions) => {
    const { generate } = await import("../../pipelines/generate.js");
    const { rows } = await generate(libraryOptions(flags, signal))
      .write(destinationOf(flags))
      .finally(clearStatus);
    if (!flags.quiet) say(`generated ${whole(rows)} rows`);
  });
}

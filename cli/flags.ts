// The flags that several commands share. Their values are checked by the library.

import { type Command, InvalidArgumentError } from "commander";
import { INPUT_FORMATS } from "../src/read/formats.js";
import { spelledNumber } from "../src/values/number-reader.js";

export function number(text: string): number {
  const { number } = spelledNumber(text.replaceAll("_", ""), { commas: true });
  if (number === undefined) throw new InvalidArgumentError("It must be a number.");
  return Number(number);
}

export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

const DELIMITER_NAMES: Record<string, string> = { "\\t": "\t", tab: "\t", space: " " };

export function outputFlags(command: Command): Command {
  return command
    .optionsGroup("Output:")
    .option(
      "-o, --output <file>",
      "the extension picks the format, .gz compresses; appears only when complete",
    )
    .option(
      "--to <format>",
      "ndjson (default), json, csv, tsv, parquet; for edges graphml; from decompose, bitruss for a saved graph",
    );
}

export function tableFlags(command: Command): Command {
  return outputFlags(command).option(
    "--raw-labels",
    "in CSV and TSV, leave labels that look like formulas as they are",
  );
}

export function keepFlag(
  command: Command,
  timeHelp = "first and last go by this column, and not by input order",
): Command {
  const add = (text: string, earlier: string | string[] = []): string | string[] =>
    text === "all" || earlier === "all" ? "all" : [...earlier, ...text.split(",")];
  return command
    .option("--keep <columns>", "a row for each input row, with these columns, as a,b or all", add)
    .option(
      "--repeats <which>",
      "first, last or all (default): the rows of a repeated pair that --keep writes",
    )
    .option("--time <column>", timeHelp);
}

export function engineFlags(command: Command): Command {
  return command
    .optionsGroup("Decomposing:")
    .option("--min-k <k>", "only the K-bitruss; does no work on lower levels", number)
    .option("--checkpoint <dir>", "save progress there, and resume from it when run again")
    .option("--algorithm <name>", "auto (default), bit-bs, bit-bu, bit-bu+, bit-bu++ or bit-pc")
    .option("--tau <t>", "the step of bit-pc, in (0, 1]; 0.02 by default", number);
}

export function groupFlags(command: Command): Command {
  return engineFlags(command).option("--recompute", "decompose even if the input has a bitruss column");
}

export function nameFlags(command: Command): Command {
  return command
    .option(
      "--upper-names <file>",
      "a table of ids and names, or an entry of the input's archive; FILE:ID,NAME chooses its columns",
    )
    .option("--lower-names <file>", "the same for the second column");
}

/** `--time` comes with `keepFlag`, where a command has that. */
export function searchFlags(command: Command): Command {
  return command
    .option("--window <length>", "how close in time, as 30m, 6h or 7d; several widths are tried by default")
    .option("--rating <column>", "rings are groups that rated alike")
    .option("--min-score <s>", "only rings with at least this score", number)
    .option("--min-accounts <n>", "only rings with at least this many upper vertices; 3 by default", number);
}

export const RING_TIME = "rings are groups that acted on the same items at about the same time";

/** `what` is that of which only some is written. */
export function askFlags(command: Command, what: string): Command {
  return command
    .option("--upper <id>", `only ${what} this vertex of the first column; may be repeated`, repeated)
    .option("--lower <id>", "the same for the second column", repeated)
    .option("--upper-file <file>", "the same for the ids in a file, one a line")
    .option("--lower-file <file>", "the same for the second column");
}

export function quietFlag(command: Command): Command {
  return command.option("-q, --quiet", "no progress and no closing summary");
}

/** For every command that reads a graph. */
export function inputFlags(command: Command): Command {
  command
    .argument("[files...]", "edge lists, as shards of one graph; none, or -, is standard input")
    .optionsGroup("Input (detected unless given):")
    .option("--columns <a,b>", "the two columns or JSON fields, by name or by position from 1", (text) =>
      text.split(","),
    )
    .option(
      "--where <test>",
      "only the rows that pass, as 'rating>=4 and day<2025-03'; may be repeated",
      repeated,
    )
    .option("--time-format <pattern>", "how times are written, as %d/%m/%Y or unix-ms")
    .option("--decimal <char>", "the decimal mark, a point or a comma")
    .option(
      "--missing <what>",
      "skip the rows whose id is missing or a placeholder, or keep such a word as an id",
    )
    .option(
      "--split <text>",
      "the second column holds a list with this separator",
      (text) => DELIMITER_NAMES[text] ?? text,
    )
    .option("--no-split", "a cell that looks like a list is one label")
    .option("--ids <how>", "text: ids are text, and are written so even if all are integers")
    .option("--float-ids <what>", "keep: ids such as 1.0 and 1.2E+17 are labels as they stand")
    .option("--entry <name>", "a file inside a tar or zip archive; may have a *, and be repeated", repeated)
    .option("--from <format>", `one of ${INPUT_FORMATS.join(", ")}`)
    .option(
      "--delimiter <text>",
      "such as ';', tab, or space for any run of blanks",
      (text) => DELIMITER_NAMES[text] ?? text,
    )
    .option("--encoding <name>", "such as utf-8, utf-16le or windows-1252")
    .option("--header", "the first row names the columns")
    .option("--no-header", "the first row is an edge")
    .option("--no-trim", "blanks around a label are part of it")
    .option("--quotes <style>", 'standard, backslash for \\" inside quotes, or none')
    .option("--ragged", "rows may have more or fewer fields than the first ones")
    .option("--row-labels", "a matrix's first column has labels")
    .option("--no-row-labels", "a matrix's first column has cells")
    .option(
      "--node-labels <name>",
      "in GraphML, GEXF and node-link JSON, the attribute that stands for a node's id",
    )
    .option("--comment <chars>", "each opens a comment line; '%#' by default, '' for none")
    .optionsGroup("Running:")
    .option(
      "--memory <size>",
      "cap on the peak resident memory, as 512M or 12G; 80% of what is free by default",
    )
    .option("--threads <n>", "all cores by default", number)
    .option("--tmp-dir <dir>", "where spill files go")
    .option("--summary <file>", "write the run as one JSON object");
  return quietFlag(command);
}

export function examples(command: Command, lines: string[]): Command {
  return command.addHelpText("after", `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`);
}

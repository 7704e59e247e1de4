// What every command does around its library call: standard streams, progress, warnings and summaries.

import { createWriteStream, fstatSync } from "node:fs";
import type { Writable } from "node:stream";
import { type Command, CommanderError } from "commander";
import type { Input } from "../pipelines/index.js";
import type { GraphOptions } from "../pipelines/shared/options.js";
import type { Results } from "../pipelines/shared/results.js";
import { BitrussError } from "../src/runtime/errors.js";
import { writeWholeFile } from "../src/runtime/files/whole-file.js";
import type { RunOptions } from "../src/runtime/run.js";
import { checkOutputs } from "./outputs.js";
import { progressPrinter } from "./progress.js";
import { clearStatus, say, standard, terminalOutput } from "./terminal.js";
import { type AnySummary, closingLines } from "./words.js";

/** The code of the error that ends `verify` with a failure, after it has written its verdict. */
export const NOT_VALID = "bitruss.notValid";

export interface Flags {
  output?: string;
  to?: string;
  summary?: string;
  quiet?: boolean;
}

export function destinationOf({ output, to }: Flags): string | Writable {
  if (output !== undefined && output !== "-" && output !== "/dev/stdout") return output;
  if (process.stdout.isTTY) {
    if (to === "parquet" || to === "bitruss")
      throw new BitrussError("USAGE", "this format is not written to a terminal; give -o FILE");
    return terminalOutput();
  }
  // Node.js writes to a redirected standard output on the main thread, which has better things to do.
  return fstatSync(1).isFile() ? createWriteStream("", { fd: 1, autoClose: false }) : standard("stdout");
}

/** The flags without those that only the command has. */
export function libraryOptions(flags: Flags, signal: AbortSignal): Pick<RunOptions, "signal" | "onProgress"> {
  const { output: _output, summary: _summary, quiet, ...options } = flags;
  return { ...options, signal, onProgress: quiet ? undefined : progressPrinter() };
}

function summaryJson(summary: AnySummary): Buffer {
  const { butterflies } = summary;
  // JSON.stringify refuses a bigint, and a number would round it.
  const text = JSON.stringify({ ...summary, butterflies: butterflies === undefined ? undefined : 0 });
  return Buffer.from(`${text.replace('"butterflies":0', `"butterflies":${butterflies}`)}\n`);
}

type Call = (input: Input, options: GraphOptions, destination: string | Writable) => Promise<AnySummary>;

/** Makes `call` the action of a command that reads a graph. */
export function readsGraph(command: Command, signal: AbortSignal, call: Call): Command {
  return command.action(async (files: string[], flags: Flags & GraphOptions) => {
    if (files.length === 0 && process.stdin.isTTY)
      (process.argv.length > 2 ? command : command.parent)?.help();
    if (files.filter((file) => file === "-").length > 1) {
      throw new BitrussError("USAGE", "standard input (-) can be read only once");
    }
    const named = files.length > 0 ? files : ["-"];
    checkOutputs(named, flags);
    const input = named.map((file) => (file === "-" ? process.stdin : file));
    const options = {
      ...libraryOptions(flags, signal),
      onWarning: (message: string) => say(`warning: ${message}`),
    };
    const work = (): Promise<AnySummary> => call(input, options, destinationOf(flags));
    const summary = await (flags.summary === undefined
      ? work()
      : writeWholeFile(
          flags.summary,
          async (write) => {
            const done = await work();
            await write(summaryJson(done));
            return done;
          },
          { signal },
        )
    ).finally(clearStatus);
    if (!flags.quiet) closingLines(summary).forEach(say);
    if (summary.valid === false) throw new CommanderError(1, NOT_VALID, "the decomposition is not valid");
  });
}

type Rows = (input: Input, options: GraphOptions) => Pick<Results<unknown, AnySummary>, "write">;

/** A command's code is loaded only when it runs. */
export function writesRows(command: Command, signal: AbortSignal, load: () => Promise<Rows>): Command {
  return readsGraph(command, signal, async (input, options, destination) =>
    (await load())(input, options).write(destination),
  );
}

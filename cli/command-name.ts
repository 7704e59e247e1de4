// A command's name is known wherever it stands among the flags.

import { existsSync } from "node:fs";
import type { Command } from "commander";
import { say } from "./terminal.js";

/** These have always been commands in the first place. Scripts may pass a file of any other name there. */
const ALWAYS_COMMANDS = ["decompose", "count", "communities", "report", "generate"];

/** The places of the arguments that are neither flags nor their values. */
function operandsOf(program: Command, args: string[]): number[] {
  const valued = program.commands.flatMap(({ options }) =>
    options.filter(({ required }) => required).flatMap(({ long, short }) => [long, short]),
  );
  const operands: number[] = [];
  for (let at = 0; at < args.length && args[at] !== "--"; at++) {
    if (!/^-./.test(args[at])) operands.push(at);
    else if (valued.includes(args[at].replace(/^-q(?=\w$)/, "-"))) at++;
  }
  return operands;
}

/** Moves the command's name to the front, unless it is the only input and a file of that name exists. */
export function commandFirst(program: Command, args: string[]): string[] {
  const operands = operandsOf(program, args);
  const [at] = operands;
  const name = args[at];
  if (!program.commands.some((command) => command.name() === name)) return args;
  if (at === 0 && ALWAYS_COMMANDS.includes(name)) return args;
  if (operands.length === 1 && existsSync(name) && !args.includes("--help")) {
    say(
      `warning: ${name} was read as a file, since there is one; for the command on standard input, give "${name} -"`,
    );
    return ["decompose", ...args];
  }
  return [name, ...args.toSpliced(at, 1)];
}

// A command's name is known wherever it stands among the flags.

import type { Command } from "commander";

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

/** Moves the command's name to the front. A file of such a name is given as ./NAME. */
export function commandFirst(program: Command, args: string[]): string[] {
  const [at] = operandsOf(program, args);
  const name = args[at];
  if (!program.commands.some((command) => command.name() === name)) return args;
  return [name, ...args.toSpliced(at, 1)];
}

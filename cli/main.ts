// The command: the one place that turns outcomes into exit codes.

import { isatty } from "node:tty";
import { setFlagsFromString } from "node:v8";
import { CommanderError } from "commander";
import {
  BitrussError,
  isClosedPipe,
  isOutOfDescriptors,
  messageOf,
  outOfDescriptors,
} from "../src/runtime/errors.js";
import { owner } from "../src/runtime/owner.js";
import { commandFirst } from "./command-name.js";
import { garbageLimit } from "./garbage.js";
import { NOT_VALID } from "./invocation.js";
import { buildProgram } from "./program.js";
import { say } from "./terminal.js";

/** Filled in by the build. */
declare const PACKAGE_VERSION: string;

const enum Status {
  Done = 0,
  Failed = 1,
  Usage = 2,
  Interrupted = 130,
}

/** Time for a stopped run to remove its partial output, before the process ends all the same. */
const GRACE_MS = 1500;

function statusOf(error: unknown): Status {
  if (error instanceof CommanderError && error.code === NOT_VALID) return Status.Failed;
  if (error instanceof CommanderError) return error.exitCode === 0 ? Status.Done : Status.Usage;
  if (isOutOfDescriptors(error)) return statusOf(outOfDescriptors(error));
  if (!(error instanceof BitrussError)) {
    say(`error: unexpected failure: ${messageOf(error)}`);
    return Status.Failed;
  }
  if (isClosedPipe(error)) return Status.Done;
  say(error.code === "ABORTED" ? "interrupted" : `error: ${error.message}`);
  return error.code === "ABORTED"
    ? Status.Interrupted
    : error.code === "USAGE"
      ? Status.Usage
      : Status.Failed;
}

export async function main(): Promise<void> {
  Object.assign(owner, { limitGarbage: garbageLimit(), setV8Flag: setFlagsFromString });
  const stop = new AbortController();
  // Node.js undoes what nohup does to the signal, but nohup also takes the standard streams off the terminal.
  const onTerminal = [0, 1, 2].some(isatty);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(signal, () => {
      if (signal === "SIGHUP" && !onTerminal) return;
      stop.abort();
      setTimeout(() => process.exit(Status.Interrupted), GRACE_MS).unref();
    });
  }
  process.on("uncaughtException", (error) => process.exit(statusOf(error)));
  // Should the work ever stall, Node.js ends for want of anything to wait for, and that is no success.
  process.exitCode = Status.Failed;
  try {
    const program = buildProgram(PACKAGE_VERSION, stop.signal);
    await program.parseAsync(commandFirst(program, process.argv.slice(2)), { from: "user" });
    process.exitCode = Status.Done;
  } catch (error) {
    process.exitCode = statusOf(error);
  }
  // All is written by then. Left to itself, Node.js would go on to take its heap apart.
  process.on("beforeExit", () => process.exit());
}

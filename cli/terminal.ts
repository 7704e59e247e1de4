// Standard error, and standard output when it is a terminal. Users' text must not steer the terminal.

import { Writable } from "node:stream";
import { StringDecoder } from "node:string_decoder";
import { unicodeEscape } from "../src/write/escape.js";

const CONTROLS = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;
const CLEAR_LINE = "\r\x1b[K";

let statusShown = false;

function ignore(): void {}

/**
 * A standard stream to write to, which Node.js makes on first use. A closed standard output shows in the write that
 * fails; a closed standard error is nobody's loss.
 */
export function standard(name: "stdout" | "stderr"): NodeJS.WriteStream {
  return process[name].off("error", ignore).on("error", ignore);
}

function printable(text: string): string {
  return text.replace(CONTROLS, unicodeEscape);
}

export function clearStatus(): void {
  if (statusShown) standard("stderr").write(CLEAR_LINE);
  statusShown = false;
}

/** A line that the next one replaces. */
export function showStatus(text: string): void {
  standard("stderr").write(CLEAR_LINE + text.slice(0, (process.stderr.columns || 80) - 1));
  statusShown = true;
}

export function say(text: string): void {
  clearStatus();
  standard("stderr").write(`bitruss-stream: ${printable(text)}\n`);
}

export function terminalOutput(): Writable {
  const decoder = new StringDecoder();
  return new Writable({
    write(chunk, _encoding, done) {
      clearStatus();
      standard("stdout").write(decoder.write(chunk).replace(/[^\t\n]+/g, printable), done);
    },
  });
}

// Standard error, and standard output when it is a terminal. Users' text must not steer the terminal.

import { Writable } from "node:stream";
import { StringDecoder } from "node:string_decoder";
import { unicodeEscape } from "../src/write/escape.js";

const CONTROLS = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;
const CLEAR_LINE = "\r\x1b[K";

let statusShown = false;

function printable(text: string): string {
  return text.replace(CONTROLS, unicodeEscape);
}

export function clearStatus(): void {
  if (statusShown) process.stderr.write(CLEAR_LINE);
  statusShown = false;
}

/** A line that the next one replaces. */
export function showStatus(text: string): void {
  process.stderr.write(CLEAR_LINE + text.slice(0, (process.stderr.columns || 80) - 1));
  statusShown = true;
}

export function say(text: string): void {
  clearStatus();
  process.stderr.write(`bitruss-stream: ${printable(text)}\n`);
}

export function terminalOutput(): Writable {
  const decoder = new StringDecoder();
  return new Writable({
    write(chunk, _encoding, done) {
      clearStatus();
      process.stdout.write(decoder.write(chunk).replace(/[^\t\n]+/g, printable), done);
    },
  });
}

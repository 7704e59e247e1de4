import { Duplex, PassThrough } from "node:stream";
import { type DecomposeOptions, decompose } from "./decompose.js";
import type { Summary } from "./shared/summary.js";

export interface DecomposeStream extends Duplex {
  /** Waits for the output to be read to its end. */
  summary(): Promise<Summary>;
}

/** `decompose` for `stream.pipeline`: the bytes of an edge list go in, and the bytes of the result come out. */
export function decomposeStream(options: DecomposeOptions = {}): DecomposeStream {
  const input = new PassThrough();
  const results = decompose(input, options);
  const output = results.stream();
  const duplex = new Duplex({
    // A failed write is reported by the output, with the cause.
    write: (chunk, _encoding, done) => void input.write(chunk, (error) => error || done()),
    final(done) {
      input.end();
      done();
    },
    read: () => void output.resume(),
    destroy(error, done) {
      if (output.closed) done(error);
      else output.once("close", () => done(error)).destroy();
    },
  });
  output.on("data", (chunk) => duplex.push(chunk) || output.pause());
  output.on("end", () => duplex.push(null));
  output.on("error", (error) => duplex.destroy(error));
  return Object.assign(duplex, { summary: () => results.summary() });
}

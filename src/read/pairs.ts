// Reads the pairs that a program hands over.

import { BitrussError } from "../runtime/errors.js";
import type { Reading } from "./options.js";
import { asBitruss, asLabel } from "./values.js";

export async function readPairs(reading: Reading, batches: AsyncIterable<unknown[]>): Promise<void> {
  let count = 0;
  try {
    for await (const batch of batches) {
      for (const pair of batch) {
        const { u, v, bitruss } = (Array.isArray(pair) ? { u: pair[0], v: pair[1] } : (pair ?? {})) as Record<
          string,
          unknown
        >;
        if (count++ === 0) reading.numbered = reading.wantsNumbers && bitruss !== undefined;
        reading.sink.addLabels(asLabel(u, "u"), asLabel(v, "v"), reading.numbered ? asBitruss(bitruss) : 0);
      }
      await reading.run.team.breathe();
    }
  } catch (error) {
    if (!(error instanceof BitrussError) || error.code !== "INPUT" || error.file) throw error;
    throw new BitrussError("INPUT", `pair ${count}: ${error.reason}`);
  }
}

// tar has no table of contents. An entry that is the data by its name is read as it passes; any other candidate
// waits in a scratch file until the end of the archive shows that it is the only one.

import { extract } from "tar-stream";
import { type Bytes, readRange, spool } from "../bytes.js";
import type { Reading } from "../options.js";
import { corrupt, truncated } from "./damaged.js";
import { chooseEntry, Standing, standingOf } from "./entries.js";
import { feed } from "./feed.js";

const BLOCK_BYTES = 512;

export async function* untar(reading: Reading, bytes: Bytes): Bytes {
  const { run, options, report } = reading;
  let best: number = Standing.None;
  const archive = extract();
  run.defer(() => archive.destroy());
  const names: string[] = [];
  let waiting: Awaited<ReturnType<typeof spool>> | undefined;
  let streamed = false;
  let zeros = 0;
  async function* watched(): Bytes {
    for await (const chunk of bytes) {
      const last = chunk.findLastIndex((byte) => byte !== 0);
      zeros = last < 0 ? zeros + chunk.length : chunk.length - 1 - last;
      yield chunk;
    }
  }
  try {
    const fed = feed(watched(), archive);
    for await (const entry of archive) {
      const { name, type } = entry.header;
      const standing = type === "file" || type === "contiguous-file" ? standingOf(name, options.entry) : -1;
      if (standing >= 0) names.push(name);
      if (standing === Standing.Named && !streamed) {
        streamed = true;
        report.entry = name;
        yield* entry;
      } else if (standing > best && !streamed) {
        best = standing;
        waiting?.discard();
        waiting = await spool(run, entry);
      } else entry.resume();
    }
    await fed;
  } catch (error) {
    throw corrupt("tar", error);
  }
  // Cut between two entries, an archive lacks only its closing block of zeros.
  if (zeros < BLOCK_BYTES) throw truncated("tar");
  report.entry = undefined;
  report.entry = chooseEntry(reading, names);
  if (waiting && !streamed) yield* readRange(waiting);
  waiting?.discard();
}

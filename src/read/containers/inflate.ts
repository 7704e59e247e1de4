// gzip and deflate, by Node's zlib, which inflates on a thread of its own while the last chunk is parsed.

import { createGunzip, createInflateRaw } from "node:zlib";
import type { Run } from "../../runtime/run.js";
import type { Bytes } from "../bytes.js";
import { corrupt } from "./damaged.js";
import { feed } from "./feed.js";

const OPTIONS = { chunkSize: 1 << 18, highWaterMark: 1 << 19 };

/** Reads all members of a gzip file, or the deflate stream of a zip entry. */
export async function* inflate(run: Run, bytes: Bytes, container: "gzip" | "zip"): Bytes {
  const decoder = container === "gzip" ? createGunzip(OPTIONS) : createInflateRaw(OPTIONS);
  run.defer(() => decoder.destroy());
  let dataEnd = 0;
  async function* watched(): Bytes {
    let position = 0;
    for await (const chunk of bytes) {
      const last = chunk.findLastIndex((byte) => byte !== 0);
      if (last >= 0) dataEnd = position + last + 1;
      position += chunk.length;
      yield chunk;
    }
  }
  try {
    const fed = feed(watched(), decoder, true);
    yield* decoder;
    await fed;
    // zlib takes a zero byte after a member for padding, and would drop whatever follows it.
    if (dataEnd > decoder.bytesWritten) throw new Error("there is more data after its end");
  } catch (error) {
    throw corrupt(container, error);
  }
}

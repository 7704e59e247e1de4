// zstd, by the reference decoder compiled to WebAssembly, which checks the frames' checksums.

import { ZSTDDecoder } from "zstddec/stream";
import type { Run } from "../runtime/run.js";
import { MIB } from "../runtime/sizes.js";
import { type Bytes, peek } from "./bytes.js";
import { corrupt, truncated } from "./damaged.js";

const SMALLEST_FRAME = 8;

/** What the first frame's header says that the decoder must keep; 8 MiB covers the levels up to 19. */
function windowBytes(head: Buffer): number {
  if (head.length < 10 || head[0] !== 0x28) return 8 * MIB;
  const singleSegment = head[4] & 0x20;
  if (!singleSegment) return 2 ** (10 + (head[5] >> 3)) * (1 + (head[5] & 7) / 8);
  return head[4] >> 6 < 2 ? MIB : head.readUInt32LE(5);
}

export async function* unzstd(run: Run, compressed: Bytes): Bytes {
  const { head, bytes } = await peek(compressed, 10);
  const window = windowBytes(head);
  if (window > 128 * MIB)
    throw corrupt("zstd", "its window is over 128 MiB; pipe it through zstd -dc --long=31");
  run.memory.setAside(window + 8 * MIB, "this zstd file", "raise --memory, or pipe it through zstd -dc");
  const decoder = new ZSTDDecoder();
  await decoder.init();

  // The decoder pulls its input without waiting, one chunk at most for each piece of output.
  const source = bytes[Symbol.asyncIterator]();
  let ahead: Uint8Array | undefined;
  let patience = 0;
  function* input(): Generator<Uint8Array> {
    while (ahead) {
      const chunk = ahead;
      ahead = undefined;
      patience = chunk.length / SMALLEST_FRAME + 4;
      yield chunk;
    }
  }
  const output = decoder.decodeStreaming(input());
  for (;;) {
    while (!ahead?.length) {
      const { done, value } = await source.next();
      ahead = done ? undefined : value;
      if (done) break;
    }
    let step: IteratorResult<Uint8Array>;
    try {
      step = output.next();
    } catch (error) {
      throw /incomplete/i.test(String(error)) ? truncated("zstd") : corrupt("zstd", error);
    }
    if (step.done) return;
    if (step.value.length > 0) yield step.value;
    // On an error the library reports nothing, and gives empty output for ever.
    else if (patience-- < 0) throw corrupt("zstd", "a frame does not decode, or fails its checksum");
  }
}

// Feeds a byte stream to a Node.js-style decoder, with backpressure.

import type { Bytes } from "../bytes.js";

interface Decoder {
  destroyed: boolean;
  write(chunk: Uint8Array, done?: () => void): boolean;
  end(): unknown;
  destroy(error?: Error): unknown;
  on(event: "drain" | "close" | "error", listener: () => void): unknown;
}

/**
 * Reads `bytes` to the end even if the decoder ends first. A failure of the source destroys the decoder.
 * The source may reuse its buffer, so the decoder gets a copy, unless it only `borrows` a chunk until it calls back.
 */
export function feed(bytes: Bytes, decoder: Decoder, borrows = false): Promise<void> {
  let resume = (): void => {};
  decoder.on("close", () => resume());
  decoder.on("error", () => resume());
  if (!borrows) decoder.on("drain", () => resume());
  const pump = async (): Promise<void> => {
    for await (const chunk of bytes) {
      if (decoder.destroyed) continue;
      await new Promise<void>((resolve) => {
        resume = resolve;
        if (borrows) decoder.write(chunk, () => resolve());
        else if (decoder.write(Buffer.from(chunk))) resolve();
      });
    }
    if (!decoder.destroyed) decoder.end();
  };
  const done = pump();
  done.catch((error) => decoder.destroy(error));
  return done;
}

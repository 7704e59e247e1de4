// Feeds a byte stream to a Node.js-style decoder, with backpressure.

import type { Bytes } from "./bytes.js";

interface Decoder {
  destroyed: boolean;
  write(chunk: Uint8Array): boolean;
  end(): unknown;
  destroy(error?: Error): unknown;
  on(event: "drain" | "close" | "error", listener: () => void): unknown;
}

/** Reads `bytes` to the end even if the decoder ends first. A failure of the source destroys the decoder. */
export function feed(bytes: Bytes, decoder: Decoder): Promise<void> {
  let resume = (): void => {};
  for (const event of ["drain", "close", "error"] as const) decoder.on(event, () => resume());
  const pump = async (): Promise<void> => {
    for await (const chunk of bytes) {
      // A copy, since the source may reuse its buffer while the decoder still holds the chunk.
      if (decoder.destroyed || decoder.write(Buffer.from(chunk))) continue;
      await new Promise<void>((resolve) => {
        resume = resolve;
      });
    }
    if (!decoder.destroyed) decoder.end();
  };
  const done = pump();
  done.catch((error) => decoder.destroy(error));
  return done;
}

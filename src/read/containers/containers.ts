// Every container: how it is recognised, and how it is taken off.

import { type Bytes, readRange, type Seekable } from "../bytes.js";
import type { Reading } from "../options.js";
import type { Entry } from "./entries.js";

interface Archive {
  entries: AsyncIterable<Entry>;
}

interface Container {
  /** Matches the file's first bytes, in hexadecimal. */
  signature: RegExp;
  unpack(reading: Reading, bytes: Bytes, file: () => Promise<Seekable>): Promise<Bytes | Archive>;
}

/** Enough for every signature. */
export const SIGNATURE_BYTES = 512;

export const CONTAINERS: Record<string, Container> = {
  gzip: {
    signature: /^1f8b/,
    unpack: async ({ run }, bytes) => (await import("./inflate.js")).inflate(run, bytes, "gzip"),
  },
  bzip2: {
    signature: /^425a683[1-9](314159265359|177245385090)/,
    unpack: async (_, bytes) => (await import("./bzip2.js")).unbzip2(bytes),
  },
  zstd: {
    // A skippable frame may come first.
    signature: /^(28b52ffd|5.2a4d18)/,
    unpack: async ({ run }, bytes) => (await import("./zstd.js")).unzstd(run, bytes),
  },
  xz: {
    signature: /^fd377a585a00/,
    // The library decodes one stream at a time in a process, so an outer one must be finished first.
    unpack: async ({ run, report }, bytes, file) =>
      (await import("./xz.js")).unxz(
        run,
        report.containers.slice(0, -1).includes("xz") ? readRange(await file()) : bytes,
      ),
  },
  zip: {
    signature: /^504b(0304|0506|0708)/,
    unpack: async (reading, _, file) => ({
      entries: (await import("./zip.js")).unzip(reading, await file()),
    }),
  },
  tar: {
    // "ustar", 257 bytes in.
    signature: /^.{514}7573746172(00|202000)/,
    unpack: async (reading, bytes) => ({ entries: (await import("./tar.js")).untar(reading, bytes) }),
  },
};

export function containerOf(head: Buffer): string | undefined {
  const hex = head.toString("hex");
  return Object.keys(CONTAINERS).find((name) => CONTAINERS[name].signature.test(hex));
}

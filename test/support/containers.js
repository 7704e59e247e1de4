// Packs bytes into each container, with the usual command-line tools where Node.js has no encoder.

import { spawnSync } from "node:child_process";
import { crc32, deflateRawSync, gzipSync } from "node:zlib";
import { pack } from "tar-stream";
import { all } from "./running.js";

export function hasTool(name) {
  return spawnSync(name, ["--help"]).error === undefined;
}

export function compress(name, bytes) {
  return name === "gzip"
    ? gzipSync(bytes)
    : spawnSync(name, ["-c"], { input: bytes, maxBuffer: 2 ** 30 }).stdout;
}

export const COMPRESSORS = ["gzip", "bzip2", "zstd", "xz"];

export async function tar(files) {
  const archive = pack();
  for (const [name, content] of Object.entries(files))
    archive.entry({ name, mtime: new Date(0) }, Buffer.from(content));
  archive.finalize();
  return Buffer.concat(await all(archive));
}

function fields(...pairs) {
  return Buffer.concat(
    pairs.map(([size, value]) => {
      const bytes = Buffer.alloc(8);
      bytes.writeBigUInt64LE(BigInt(value));
      return bytes.subarray(0, size);
    }),
  );
}

/** With `zip64`, the table of contents keeps its sizes in the Zip64 fields. */
export function zip(files, { stored = false, zip64 = false } = {}) {
  const [parts, directory] = [[], []];
  for (const [name, content] of Object.entries(files)) {
    const [path, data] = [Buffer.from(name), Buffer.from(content)];
    const packed = stored ? data : deflateRawSync(data);
    const offset = Buffer.concat(parts).length;
    const about = (sizes) =>
      fields(
        [2, 45],
        [2, 0],
        [2, stored ? 0 : 8],
        [4, 0x210000],
        [4, crc32(data)],
        [4, sizes[0]],
        [4, sizes[1]],
        [2, path.length],
      );
    parts.push(fields([4, 0x04034b50]), about([packed.length, data.length]), fields([2, 0]), path, packed);
    const extra = zip64 ? fields([2, 1], [2, 16], [8, data.length], [8, packed.length]) : Buffer.alloc(0);
    const sizes = zip64 ? [0xffffffff, 0xffffffff] : [packed.length, data.length];
    directory.push(
      fields([4, 0x02014b50], [2, 45]),
      about(sizes),
      fields([2, extra.length], [6, 0], [4, 0], [4, offset]),
      path,
      extra,
    );
  }
  const [body, listing] = [Buffer.concat(parts), Buffer.concat(directory)];
  const count = Object.keys(files).length;
  const end = fields(
    [4, 0x06054b50],
    [4, 0],
    [2, count],
    [2, count],
    [4, listing.length],
    [4, body.length],
    [2, 0],
  );
  return Buffer.concat([body, listing, end]);
}

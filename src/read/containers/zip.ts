// zip and Zip64. The library reads the table of contents. The entry is inflated here, because the library checks
// no checksum for entries that were written as a stream, and checks the others slowly.

import { crc32 } from "node:zlib";
import StreamZip from "node-stream-zip";
import { BitrussError, messageOf } from "../../runtime/errors.js";
import { type Bytes, readAt, readRange, type Seekable } from "../bytes.js";
import { foreign } from "../foreign.js";
import type { Reading } from "../options.js";
import { corrupt } from "./damaged.js";
import { chooseEntry } from "./entries.js";
import { inflate } from "./inflate.js";

const enum Method {
  Stored = 0,
  Deflated = 8,
}

const enum LocalHeader {
  Signature = 0x04034b50,
  NameLength = 26,
  ExtraLength = 28,
  Bytes = 30,
}

async function listFiles({ fd }: Seekable): Promise<StreamZip.ZipEntry[]> {
  const files: StreamZip.ZipEntry[] = [];
  try {
    const zip = new StreamZip.async({ fd, skipEntryNameValidation: true });
    zip.on("entry", (entry) => entry.isFile && files.push(entry));
    await zip.entriesCount;
  } catch (cause) {
    throw new BitrussError("INPUT", `the zip data is truncated or corrupt (${messageOf(cause)})`, { cause });
  }
  return files;
}

/** A name that is not UTF-8 is in code page 437. */
async function entryName(file: Seekable, { name, offset }: StreamZip.ZipEntry): Promise<string> {
  if (!name.includes("\ufffd")) return name;
  const header = await readAt(file, offset, Buffer.alloc(LocalHeader.Bytes + 3 * name.length));
  if (header.length < LocalHeader.Bytes) return name;
  const bytes = header.subarray(
    LocalHeader.Bytes,
    LocalHeader.Bytes + header.readUInt16LE(LocalHeader.NameLength),
  );
  return (await import("iconv-lite")).default.decode(bytes, "cp437");
}

export async function* unzip(reading: Reading, file: Seekable): Bytes {
  const { run, report } = reading;
  const files = await listFiles(file);
  const names: string[] = [];
  for (const entry of files) names.push(await entryName(file, entry));
  if (names.length > 0 && names.every((name) => name.endsWith(".npy")))
    throw foreign("a NumPy or SciPy archive (npz)", "write the matrix with scipy.io.mmwrite");
  if (names.some((name) => name.startsWith("xl/workbook."))) throw foreign("an Excel workbook (xlsx)");
  if (names.includes("[Content_Types].xml") || names.includes("META-INF/manifest.xml")) {
    throw foreign("an office document");
  }
  report.entry = chooseEntry(reading, names);
  const entry = files[names.indexOf(report.entry)];
  if (entry.encrypted || (entry.method !== Method.Stored && entry.method !== Method.Deflated)) {
    const why = entry.encrypted ? "is encrypted" : `has compression method ${entry.method}`;
    throw new BitrussError("INPUT", `the zip entry ${why}; pipe it through unzip -p`);
  }
  const inside = entry.offset + LocalHeader.Bytes <= file.size;
  const header = inside && (await readAt(file, entry.offset, Buffer.alloc(LocalHeader.Bytes)));
  if (!header || header.readUInt32LE(0) !== LocalHeader.Signature) throw corrupt("zip", "no entry header");
  const extra = header.readUInt16LE(LocalHeader.NameLength) + header.readUInt16LE(LocalHeader.ExtraLength);
  const start = entry.offset + LocalHeader.Bytes + extra;
  const stored = readRange(file, start, start + entry.compressedSize);
  let [crc, size] = [0, 0];
  for await (const chunk of entry.method === Method.Stored ? stored : inflate(run, stored, "zip")) {
    crc = crc32(chunk, crc);
    size += chunk.length;
    file.reached?.(size < entry.size ? size / entry.size : 1);
    yield chunk;
  }
  if (crc !== entry.crc >>> 0 || size !== entry.size) throw corrupt("zip", "the entry fails its checksum");
}

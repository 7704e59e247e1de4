// zip and Zip64. The library reads the table of contents. The entry is inflated here, because the library checks
// no checksum for entries that were written as a stream, and checks the others slowly.

import { crc32 } from "node:zlib";
import StreamZip from "node-stream-zip";
import { BitrussError, messageOf } from "../../runtime/errors.js";
import { MAX_ENTRIES } from "../../runtime/limits.js";
import { owner } from "../../runtime/owner.js";
import type { Run } from "../../runtime/run.js";
import { type Bytes, readAt, readRange, type Seekable } from "../bytes.js";
import { foreign } from "../foreign.js";
import type { Reading } from "../options.js";
import { corrupt } from "./damaged.js";
import type { Entry } from "./entries.js";
import { chooseEntries, requireFewEntries } from "./entries.js";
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

/** What the library's record of an entry takes on the heap, beside its name. */
const ENTRY_BYTES = 600;

async function listFiles({ memory }: Run, { fd }: Seekable): Promise<StreamZip.ZipEntry[]> {
  const files: StreamZip.ZipEntry[] = [];
  let [count, bytes] = [0, 0];
  try {
    const zip = new StreamZip.async({ fd, skipEntryNameValidation: true });
    // The library keeps nothing itself, and cannot be stopped; so past a limit the entries are only counted.
    zip.on("entry", (entry) => {
      owner.limitGarbage?.();
      bytes += ENTRY_BYTES + 4 * entry.name.length;
      if (entry.isFile && ++count <= MAX_ENTRIES && memory.fits(bytes)) files.push(entry);
    });
    await zip.entriesCount;
  } catch (cause) {
    throw new BitrussError("INPUT", `the zip data is truncated or corrupt (${messageOf(cause)})`, { cause });
  }
  requireFewEntries(count);
  memory.setAside(bytes, "so many entries");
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

export async function* unzip(reading: Reading, file: Seekable): AsyncGenerator<Entry> {
  const files = await listFiles(reading.run, file);
  const names: string[] = [];
  for (const entry of files) names.push(await entryName(file, entry));
  if (names.length > 0 && names.every((name) => name.endsWith(".npy")))
    throw foreign("a NumPy or SciPy archive (npz)", "write the matrix with scipy.io.mmwrite");
  if (names.some((name) => name.startsWith("xl/workbook."))) throw foreign("an Excel workbook (xlsx)");
  if (names.includes("[Content_Types].xml") || names.includes("META-INF/manifest.xml")) {
    throw foreign("an office document");
  }
  const chosen = chooseEntries(reading, names);
  const total = chosen.reduce((sum, at) => sum + files[at].size, 0);
  let done = 0;
  const reached = (bytes: number): void => {
    done += bytes;
    file.reached?.(done < total ? done / total : 1);
  };
  for (const at of chosen) yield { name: names[at], bytes: bytesOf(reading.run, file, files[at], reached) };
}

async function* bytesOf(
  run: Run,
  file: Seekable,
  entry: StreamZip.ZipEntry,
  reached: (bytes: number) => void,
): Bytes {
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
    reached(chunk.length);
    yield chunk;
  }
  if (crc !== entry.crc >>> 0 || size !== entry.size) throw corrupt("zip", "the entry fails its checksum");
}

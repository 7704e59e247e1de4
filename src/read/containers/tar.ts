// tar has no table of contents. An entry that must be the one to read is read as it passes; other candidates wait in a
// scratch file until the end of the archive shows which of them are meant.

import { extract } from "tar-stream";
import { type ScratchFile, writeScratch } from "../../runtime/files/scratch-file.js";
import { type Bytes, readRange } from "../bytes.js";
import type { Reading } from "../options.js";
import { corrupt, truncated } from "./damaged.js";
import type { Entry } from "./entries.js";
import { chooseEntries, isExactly, isKonectEdges, isNote, isWanted, requireFewEntries } from "./entries.js";
import { feed } from "./feed.js";

const BLOCK_BYTES = 512;

async function* checked(entry: Bytes): Bytes {
  try {
    yield* entry;
  } catch (error) {
    throw corrupt("tar", error);
  }
}

export async function* untar(reading: Reading, bytes: Bytes): AsyncGenerator<Entry> {
  const { run, options } = reading;
  const wanted = [options.entry ?? []].flat();
  const isSure = (name: string): boolean =>
    wanted.length === 0 ? isKonectEdges(name) : wanted.length === 1 && isExactly(name, wanted[0]);
  const mayBeMeant = (name: string): boolean =>
    wanted.length === 0 ? !isNote(name) && waiting.size === 0 : wanted.some((each) => isWanted(name, each));
  const archive = extract();
  run.defer(() => archive.destroy());
  const names: string[] = [];
  /** By place among the names: its bytes in the scratch file. */
  const waiting = new Map<number, [number, number]>();
  let file: ScratchFile | undefined;
  let [size, zeros, nameBytes, streamed] = [0, 0, 0, false];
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
      const isFile = type === "file" || type === "contiguous-file";
      if (isFile) requireFewEntries(names.push(name));
      nameBytes += 2 * name.length + BLOCK_BYTES;
      run.memory.setAside(2 ** 20 * Math.floor(nameBytes / 2 ** 20), "so many entries");
      if (isFile && !streamed && isSure(name)) {
        streamed = true;
        yield { name, bytes: checked(entry) };
      } else if (isFile && !streamed && mayBeMeant(name)) {
        const start = size;
        file ??= run.scratch.open();
        for await (const chunk of entry) {
          writeScratch(file, chunk, size);
          size += chunk.length;
        }
        waiting.set(names.length - 1, [start, size]);
      } else entry.resume();
    }
    await fed;
  } catch (error) {
    throw corrupt("tar", error);
  }
  // Cut between two entries, an archive lacks only its closing block of zeros.
  if (zeros < BLOCK_BYTES) throw truncated("tar");
  for (const at of chooseEntries(reading, names)) {
    const [start, end] = waiting.get(at) ?? [0, 0];
    if (file && !streamed)
      yield { name: names[at], bytes: readRange({ fd: file.fd, size: end }, start, end) };
  }
  if (file) run.scratch.discard(file);
}

// Reads one file: takes off its containers, known by content, until a format is left.

import { BitrussError, placed } from "../runtime/errors.js";
import { type Bytes, peek, type Seekable, spool } from "./bytes.js";
import { CONTAINERS, containerOf, SIGNATURE_BYTES } from "./containers/containers.js";
import type { Entry } from "./containers/entries.js";
import { readFormat } from "./formats.js";
import type { Reading } from "./options.js";
import { nameOf } from "./options.js";
import { asShard } from "./shards.js";

const MOST_CONTAINERS = 6;

/** `file` is given if `source` is the whole of a regular file. */
export async function readFile(reading: Reading, source: Bytes, file?: Seekable): Promise<void> {
  const { run, options, report } = reading;
  const { head, bytes } = await peek(source, SIGNATURE_BYTES);
  const container = containerOf(head);
  let spooled: Awaited<ReturnType<typeof spool>> | undefined;
  const seekable = async (): Promise<Seekable> => {
    if (file) return file;
    spooled = await spool(run, bytes);
    return spooled;
  };
  if (container !== undefined) {
    if (report.containers.push(container) > MOST_CONTAINERS) {
      throw new BitrussError(
        "LIMIT",
        `there are more than ${MOST_CONTAINERS} containers, one inside the other`,
      );
    }
    // A packed file's rows cannot be told from its size, and may be very many.
    reading.sink.writer.preferFile();
    const unpacked = await CONTAINERS[container].unpack(reading, bytes, seekable);
    await ("entries" in unpacked ? readEntries(reading, unpacked.entries) : readFile(reading, unpacked));
  } else if (options.entry !== undefined) {
    throw new BitrussError("INPUT", "--entry was given, but this is no tar or zip archive");
  } else await asShard(reading, () => readFormat(reading, head, bytes, seekable));
  spooled?.discard();
}

async function readEntries(archive: Reading, entries: AsyncIterable<Entry>): Promise<void> {
  const { options, report, shards } = archive;
  const first = shards.readings.length;
  for await (const { name, bytes } of entries) {
    const own = { ...report, containers: [...report.containers], entry: name, passedOver: undefined };
    const reading = { ...archive, options: { ...options, entry: undefined }, report: own };
    await readFile(reading, bytes).catch((error) => Promise.reject(placed(error, { file: nameOf(reading) })));
  }
  shards.readings[first].report.passedOver ??= report.passedOver;
}

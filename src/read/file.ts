// Reads one file: takes off its containers, known by content, until a format is left.

import { BitrussError } from "../runtime/errors.js";
import { type Bytes, peek, type Seekable, spool } from "./bytes.js";
import { CONTAINERS, containerOf, SIGNATURE_BYTES } from "./containers/containers.js";
import { readFormat } from "./formats.js";
import type { Reading } from "./options.js";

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
    await readFile(reading, await CONTAINERS[container].unpack(reading, bytes, seekable));
  } else if (
    options.entry !== undefined &&
    !report.containers.some((name) => name === "tar" || name === "zip")
  ) {
    throw new BitrussError("INPUT", "--entry was given, but this is no tar or zip archive");
  } else await readFormat(reading, head, bytes, seekable);
  spooled?.discard();
}

// Reads one file: takes off its containers, known by content, until a format is left.
// The readers that need a library are loaded only when a file calls for them.

import { BitrussError } from "../runtime/errors.js";
import { type Bytes, peek, type Seekable, spool } from "./bytes.js";
import type { Reading } from "./options.js";
import { type Container, containerOf, refuseForeignBytes, SIGNATURE_BYTES } from "./signatures.js";
import { readText } from "./text.js";

const MOST_CONTAINERS = 6;

async function unpack(
  reading: Reading,
  container: Container,
  bytes: Bytes,
  file: () => Promise<Seekable>,
): Promise<Bytes> {
  const { run } = reading;
  switch (container) {
    case "gzip":
      return (await import("./inflate.js")).inflate(run, bytes, container);
    case "bzip2":
      return (await import("./bzip2.js")).unbzip2(bytes);
    case "zstd":
      return (await import("./zstd.js")).unzstd(run, bytes);
    case "xz":
      return (await import("./xz.js")).unxz(run, bytes);
    case "tar":
      return (await import("./tar.js")).untar(reading, bytes);
    default:
      return (await import("./zip.js")).unzip(reading, await file());
  }
}

/** `file` is given if `source` is the whole of a regular file. */
export async function readFile(reading: Reading, source: Bytes, file?: Seekable): Promise<void> {
  const { run, options, report } = reading;
  const { head, bytes } = await peek(source, SIGNATURE_BYTES);
  const container = containerOf(head) ?? (options.from === "parquet" ? "parquet" : undefined);
  let spooled: Awaited<ReturnType<typeof spool>> | undefined;
  const seekable = async (): Promise<Seekable> => {
    if (file) return file;
    spooled = await spool(run, bytes);
    return spooled;
  };
  if (container !== undefined && container !== "parquet") {
    if (report.containers.push(container) > MOST_CONTAINERS) {
      throw new BitrussError(
        "LIMIT",
        `there are more than ${MOST_CONTAINERS} containers, one inside the other`,
      );
    }
    // Unpacking leaves no thread free to make fresh pages ready, and writing to a file costs less than they do.
    reading.sink.writer.preferFile();
    await readFile(reading, await unpack(reading, container, bytes, seekable));
  } else if (
    options.entry !== undefined &&
    !report.containers.some((name) => name === "tar" || name === "zip")
  ) {
    throw new BitrussError("INPUT", "--entry was given, but this is no tar or zip archive");
  } else if (container === "parquet") {
    report.format = "parquet";
    await (await import("./parquet/parquet.js")).readParquet(reading, await seekable());
  } else {
    refuseForeignBytes(head);
    await readText(reading, bytes);
  }
  spooled?.discard();
}

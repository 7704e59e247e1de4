// What a checkpoint knows its input by: a hash of every byte, and of the options that say how to read them.

import { createHash } from "node:crypto";
import { readRange } from "../read/bytes.js";
import type { ReadOptions } from "../read/options.js";
import { readsFields } from "../read/pairs.js";
import { textOf, toValue } from "../read/rows/values.js";
import type { Opened, Source } from "../read/source.js";
import type { Run } from "../runtime/run.js";

export class Fingerprint {
  /** The sources again, which add to the fingerprint as they are read. */
  readonly sources: Source[];
  private readonly parts: string[] = [];

  constructor(
    private readonly run: Run,
    sources: Source[],
    private readonly options: ReadOptions,
  ) {
    this.sources = sources.map((source, index) => ({
      ...source,
      open: async () => this.watch(await source.open(), index),
    }));
  }

  /** Reads the sources for their hash alone, which is much faster than parsing them. */
  async drain(): Promise<void> {
    for (const source of this.sources) {
      const opened = await source.open();
      if ("bytes" in opened && opened.close) await opened.close();
      else
        for await (const _ of "bytes" in opened ? opened.bytes : opened.pairs) await this.run.team.breathe();
    }
  }

  /** Once the sources have been read. */
  value(): string {
    const { from, columns, entry, delimiter, encoding, header, trim = true, comment } = this.options;
    const how = [from, columns?.map(String), entry, delimiter, encoding, header, trim, comment];
    // Later options count only where they are given, so that an older checkpoint keeps its fingerprint.
    const { where = [], split } = this.options;
    const later = [
      ...[where].flat(),
      split,
      ...this.sources.map(({ partition }) => partition && JSON.stringify(partition)),
    ];
    if (later.some((each) => each !== undefined)) how.push(JSON.stringify(later));
    return createHash("sha256")
      .update(JSON.stringify([how, this.parts]))
      .digest("hex");
  }

  private async watch(opened: Opened, index: number): Promise<Opened> {
    const { parts, run } = this;
    async function* hashed<Item>(
      items: AsyncIterable<Item>,
      bytes: (item: Item) => Uint8Array | string,
    ): AsyncGenerator<Item> {
      const hash = createHash("sha256");
      for await (const item of items) {
        hash.update(bytes(item));
        yield item;
      }
      parts[index] = hash.digest("hex");
    }
    if ("pairs" in opened)
      return {
        ...opened,
        pairs: hashed(opened.pairs, (batch) =>
          batch.map((pair) => pairText({ ...this.options, keep: undefined }, pair)).join(""),
        ),
      };
    if (!opened.file) return { ...opened, bytes: hashed(opened.bytes, (chunk) => chunk) };
    // A zip or Parquet file is never read from end to end, so a file gets a pass of its own.
    for await (const _ of hashed(readRange(opened.file), (chunk) => chunk)) run.signal.throwIfAborted();
    return opened;
  }
}

function pairText(options: ReadOptions, pair: unknown): string {
  if (readsFields(options, pair)) return textOf(toValue(pair));
  const { u, v } = (pair ?? {}) as Record<string, unknown>;
  return JSON.stringify((Array.isArray(pair) ? pair.slice(0, 2) : [u, v]).map(String));
}

// The layout of a saved graph, version 1. docs/saved-format.md is its specification. A file that was once written must
// always open, so any change here is a new version.

import { BitrussError } from "../runtime/errors.js";

export const MAGIC: Buffer = Buffer.from("\x89BITRUSS", "latin1");
export const VERSION = 1;

export const enum Page {
  Bytes = 4096,
  /** Its last word is the checksum of the others. */
  Words = 1024,
  Payload = 1023,
}

/** Words of the first page. */
export const enum Head {
  Version = 2,
  Salt = 3,
}

/** A range of the words that the pages after the first hold, one after the other. */
export type Section = [start: number, length: number];

export type SavedSide = { vertices: number; numeric: boolean } & Record<
  | "codes"
  | "text"
  | "buckets"
  | "bucketVertices"
  | "detailStarts"
  | "details"
  | "members"
  | "listStarts"
  | "lists",
  Section
>;

/** The last page has it, as JSON. */
export interface Contents extends Record<"rows" | "groupRows" | "groups" | "histogram", Section> {
  edges: number;
  /** In digits, since it may be past 2^53. */
  butterflies: string;
  maxSupport: number;
  sides: SavedSide[];
}

/** With which a page's checksum begins. No page can so stand in for another, and only a last page for the last. */
export function seedOf(salt: number, page: number, isLast: boolean): number {
  return (salt ^ (isLast ? ~page : page)) >>> 0;
}

export function damaged(file: string, where: string): BitrussError {
  return new BitrussError("INPUT", `the saved graph is cut or damaged ${where}; copy or save it again`, {
    file,
  });
}

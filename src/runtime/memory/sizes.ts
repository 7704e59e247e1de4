import { BitrussError, quoted } from "../errors.js";

export const MIB = 2 ** 20;

/** Reads `512M`, `1.5G`, `12GiB` or a count of bytes. Units are powers of 1024. */
export function parseSize(size: number | string): number {
  const match = /^(\d+(?:\.\d+)?)\s*(?:([kmgt])i?)?b?$/i.exec(String(size).trim());
  const bytes = match ? Number(match[1]) * 1024 ** " kmgt".indexOf(match[2]?.toLowerCase() ?? " ") : 0;
  if (bytes >= 1) return Math.floor(bytes);
  throw new BitrussError("USAGE", `--memory takes a size such as 512M or 12G, not ${quoted(String(size))}`);
}

/** Writes a size, rounded up, in a form that `parseSize` reads. */
export function formatSize(bytes: number): string {
  return bytes < 4096 * MIB ? `${Math.ceil(bytes / MIB)}M` : `${Math.ceil((10 * bytes) / 2 ** 30) / 10}G`;
}

// Members as CSV files.

import { csvField } from "../../write/csv-field.js";
import type { PageData, ShownGroup } from "../data.js";
import { isCut } from "../data.js";

function download(name: string, rows: (string | number)[][]): void {
  const text = rows.map((row) => `${row.map((field) => csvField(String(field))).join()}\r\n`).join("");
  // The mark tells a spreadsheet that this is UTF-8.
  const href = URL.createObjectURL(new Blob([`\ufeff${text}`], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Each of the rings must have its roster. */
export function downloadRings({ rosters, sideNames }: PageData, ranks: number[]): void {
  const named = rosters.some(({ sides }) => sides.some((members) => members[0].length > 3));
  const rows = ranks.flatMap((rank) =>
    rosters[rank - 1].sides.flatMap((members, side) =>
      members.map(([id, edges, degree, name = ""]) => [
        rank,
        rosters[rank - 1].score,
        sideNames[side],
        id,
        ...(named ? [name] : []),
        edges,
        degree,
      ]),
    ),
  );
  download(ranks.length === 1 ? `ring-${ranks[0]}.csv` : "rings.csv", [
    ["ring", "score", "side", "id", ...(named ? ["name"] : []), "edges", "degree"],
    ...rows,
  ]);
}

export function downloadGroup({ sideNames }: PageData, { id, sides }: ShownGroup): void {
  const named = sides.some(({ members }) => members.some(({ name }) => name));
  const rows = sides.flatMap(({ members }, side) =>
    members.map(({ label, name = "", level = 0, degree }) => [
      sideNames[side],
      label,
      ...(named ? [name] : []),
      level,
      degree,
    ]),
  );
  const cut = sides.some(isCut) ? "-partial" : "";
  download(`group-${id}${cut}.csv`, [
    ["side", "id", ...(named ? ["name"] : []), "bitruss", "edges"],
    ...rows,
  ]);
}

// One search: first the answer for the exact id, on each side, and then the listed members that have the text in them.

import { type Directory, memberText, type PageData, SIGN_BYTES, shellWord, signOf } from "../data.js";
import { type Box, suggest, whole } from "./look.js";

const MOST_FOUND = 25;
const FLAGS = ["--upper", "--lower"];

type Entry = Directory["entries"][0];
const decoded = new Map<Entry, string>();

export function groupCommand({ source, minK }: PageData, flags: string): string {
  return `communities ${source}${minK > 0 ? ` --min-k ${minK}` : ""} ${flags}`;
}

function entryOf({ entries }: Directory, id: string): Entry | undefined {
  const sign = String.fromCharCode(...signOf(id));
  return entries.find((entry) => {
    const signs = decoded.get(entry) ?? atob(entry.signs);
    decoded.set(entry, signs);
    let at = signs.indexOf(sign);
    while (at % SIGN_BYTES > 0) at = signs.indexOf(sign, at + 1);
    return at >= 0;
  });
}

function verdictOf({ rings, filtered }: PageData, { has }: Directory, entry?: Entry): string {
  if (entry?.rings.length)
    return `is in ${entry.rings.length > 1 ? "rings" : "ring"} ${entry.rings.join(", ")}`;
  if (entry) return rings ? "is in the log, but in no ring" : "is in the log";
  if (has === "log") return filtered ? "is not in the rows that were read" : "is not in the log";
  const none =
    has === "groups"
      ? `is in no ${rings ? "ring or " : ""}group on this page; `
      : has === "rings" && rings
        ? "is in no ring; "
        : "";
  return none
    ? `${none}the page cannot tell whether it is in the log`
    : "may be anywhere: the page has no room to tell";
}

function drawVertex(parent: Box, title: string, words: string, entry?: Entry): void {
  const row = parent.append("div").attr("class", "found");
  row.append("b").text(title);
  row.append("span").text(words);
  for (const [kind, ids] of [
    ["ring", entry?.rings],
    ["group", entry?.groups.toReversed()],
  ] as const)
    for (const id of ids ?? []) row.append("a").attr("href", `#${kind}=${id}`).text(`${kind} ${id}`);
}

function drawExact(box: Box, data: PageData, id: string): void {
  const entries = data.directories.map((directory) => entryOf(directory, id));
  const commands: string[] = [];
  for (const side of entries[1] && !entries[0] ? [1, 0] : [0, 1]) {
    const [directory, entry] = [data.directories[side], entries[side]];
    drawVertex(box, id, `as ${data.sideNames[side]} ${verdictOf(data, directory, entry)}`, entry);
    const flag = `${FLAGS[side]} ${shellWord(id)}`;
    if (!entry && directory.has === "some" && data.rings) commands.push(`rings ${data.ringSource} ${flag}`);
    if (entry ? data.groups.length < data.groupCount : directory.has !== "log")
      commands.push(groupCommand(data, flag));
  }
  if (commands.length > 0) suggest(box, "For what this page leaves out:", commands);
}

function drawSimilar(box: Box, data: PageData, typed: string): void {
  const query = typed.toLowerCase();
  const found = new Map<string, { side: number; label: string; text: string }>();
  for (const { sides } of [...(data.rings ?? []), ...data.groups.toReversed()])
    for (const [side, { members }] of sides.entries())
      for (const member of members) {
        const [{ label }, text] = [member, memberText(member)];
        if (label !== typed && text.toLowerCase().includes(query))
          found.set(side + label, { side, label, text });
      }
  if (found.size === 0) return;
  const count = found.size > MOST_FOUND ? `The first ${MOST_FOUND} of ${whole(found.size)} other` : "Other";
  box.append("p").attr("class", "caption").text(`${count} listed members with this in their id or name:`);
  const list = box.append("div").attr("class", "scroll");
  for (const { side, label, text } of [...found.values()].slice(0, MOST_FOUND))
    drawVertex(list, text, data.sideNames[side], entryOf(data.directories[side], label));
}

export function drawSearch(page: Box, data: PageData): void {
  const box = page.append("div").attr("class", "card");
  const hint = `Look up ${data.nouns.join(" or ")}`;
  const input = box
    .append("input")
    .attr("id", "search")
    .attr("type", "search")
    .attr("placeholder", hint)
    .attr("aria-label", hint);
  const [exact, similar] = [
    box.append("div").attr("id", "exact").attr("role", "status"),
    box.append("div").attr("id", "found"),
  ];
  // The history keeps the search through a reload, and out of an address that may be sent on.
  const remember = (): void => history.replaceState({ search: input.property("value") }, "");
  function answer(): void {
    const raw: string = input.property("value");
    const typed = data.directories.some((directory) => entryOf(directory, raw)) ? raw : raw.trim();
    for (const part of [exact, similar]) part.text("");
    if (typed === "") return;
    const [, kind, id] = /^(group|ring) ?(\d+)$/i.exec(typed) ?? [];
    if (kind)
      exact
        .append("a")
        .attr("href", `#${kind.toLowerCase()}=${id}`)
        .text(`Go to ${kind.toLowerCase()} ${id}`);
    drawExact(exact, data, typed);
    drawSimilar(similar, data, typed);
  }
  input
    .property("value", history.state?.search ?? "")
    .on("input.answer", answer)
    .on("input.remember", remember);
  addEventListener("hashchange", remember);
  answer();
}

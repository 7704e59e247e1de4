import type { Input } from "../src/read/source.js";
import { group, loadForGroups } from "./shared/group.js";
import type { Options } from "./shared/options.js";
import { inRun } from "./shared/results.js";
import type { GroupSummary } from "./shared/summary.js";

export interface Report {
  /** One self-contained page, under 5 MB whatever the graph. */
  html: string;
  summary: GroupSummary;
}

/** A page about the graph and its groups. The input and the costs are those of `communities`. */
export function report(input: Input, options: Options = {}): Promise<Report> {
  return inRun(options, async (run) => {
    const loaded = await loadForGroups(run, input, { ...options, keep: undefined });
    const { hierarchy, summary } = await group(run, loaded, options);
    const { renderPage } = await import("../src/report/page.js");
    const html = await renderPage(run, loaded, hierarchy, {
      ...summary(),
      title: options.title,
      minK: options.minK,
    });
    return { html, summary: summary() };
  });
}

import type { Input } from "../src/read/source.js";
import { group, loadForGroups } from "./shared/group.js";
import type { Options } from "./shared/options.js";
import { inRun } from "./shared/results.js";
import type { GroupSummary } from "./shared/summary.js";

export interface Report {
  /** One self-contained page, under 5 MB whatever the graph. */
  html: string;
  summary: GroupSummary & { rings?: number };
}

/** A page about the graph, its rings and its groups. The input is that of `communities`, and it takes the time of that and `rings`. */
export function report(input: Input, options: Options = {}): Promise<Report> {
  return inRun(options, async (run) => {
    const loaded = await loadForGroups(run, input, { ...options, keep: undefined });
    const { hierarchy, summary } = await group(run, loaded, options);
    const [{ pageData }, { renderPage }] = await Promise.all([
      import("../src/report/page-data.js"),
      import("../src/report/page.js"),
    ]);
    const data = await pageData(run, loaded, hierarchy, summary(), options);
    return {
      html: await renderPage(data),
      summary: { ...summary(), ...(data.rings && { rings: data.rings.length }) },
    };
  });
}

import { freeHierarchy } from "../src/community/hierarchy.js";
import type { Input } from "../src/read/source.js";
import { MemberStore } from "../src/rings/member-store.js";
import { group, loadForGroups } from "./shared/group.js";
import {
  type Checks,
  checkOptions,
  GRAPH_CHECKS,
  type GraphOptions,
  NUMBERS_CHECKS,
  type NumbersOptions,
  SWITCH,
  text,
} from "./shared/options.js";
import { inRun } from "./shared/results.js";
import { searchRings } from "./shared/ring-search.js";
import { type GroupSummary, summaryOf } from "./shared/summary.js";

export interface ReportOptions extends GraphOptions, NumbersOptions {
  /** The page's heading. Default: the input's name. */
  title?: string;
  /** Set to false not to look for rings. */
  rings?: boolean;
}

const CHECKS: Checks<ReportOptions> = {
  ...GRAPH_CHECKS,
  ...NUMBERS_CHECKS,
  title: text("a text", () => true),
  rings: SWITCH,
};

export interface Report {
  /** One self-contained page, under 5 MB whatever the graph. */
  html: string;
  summary: GroupSummary & { rings?: number };
}

/** A page about the graph, its rings and its groups. The input is that of `communities`, and it takes the time of that and `rings`. */
export async function report(input: Input, options: ReportOptions = {}): Promise<Report> {
  checkOptions("report", options, CHECKS);
  return inRun(options, async (run) => {
    const loaded = await loadForGroups(run, input, options);
    const { list } = loaded;
    const { hierarchy, figures } = await group(run, loaded, options);
    const [{ MOST_RINGS, pageData, showGroups, showRings }, { renderPage }] = await Promise.all([
      import("../src/report/page-data.js"),
      import("../src/report/page.js"),
    ]);
    const groups = await showGroups(run, list, hierarchy);
    freeHierarchy(run, hierarchy);
    const store = new MemberStore(run);
    const found = options.rings === false ? undefined : await searchRings(run, list, store, MOST_RINGS);
    run.meter.enter("write");
    const rings = found && (await showRings(run, list, store, found));
    const summary = summaryOf(run, loaded, { ...figures, ...(rings && { rings: rings.length }) });
    return { html: await renderPage(pageData(loaded, summary, { groups, rings }, options)), summary };
  });
}

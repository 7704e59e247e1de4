import { freeHierarchy } from "../src/community/hierarchy.js";
import type { Input } from "../src/read/source.js";
import { group, loadForGroups } from "./shared/group.js";
import type { NameOptions } from "./shared/names.js";
import { NAME_CHECKS } from "./shared/names.js";
import {
  type Checks,
  checkOptions,
  GRAPH_CHECKS,
  type GraphOptions,
  NUMBERS_CHECKS,
  type NumbersOptions,
  refuseIf,
  SWITCH,
  text,
} from "./shared/options.js";
import { inRun } from "./shared/results.js";
import type { SearchOptions } from "./shared/ring-search.js";
import { SEARCH_CHECKS, searchRings } from "./shared/ring-search.js";
import type { RingSummary } from "./shared/summary.js";
import { type GroupSummary, ringCounts, summaryOf } from "./shared/summary.js";

export interface ReportOptions extends GraphOptions, NumbersOptions, SearchOptions, NameOptions {
  /** The page's heading. Default: the input's name. */
  title?: string;
  /** Set to false not to look for rings. */
  rings?: boolean;
}

const CHECKS: Checks<ReportOptions> = {
  ...GRAPH_CHECKS,
  ...NUMBERS_CHECKS,
  ...SEARCH_CHECKS,
  ...NAME_CHECKS,
  title: text("a text", () => true),
  rings: SWITCH,
};

export interface Report {
  /** One self-contained page, under 5 MB whatever the graph. */
  html: string;
  summary: GroupSummary & Partial<RingSummary>;
}

/** A page about the graph, its rings and its groups. The input is that of `communities`, and it takes the time of that and `rings`. */
export async function report(input: Input, options: ReportOptions = {}): Promise<Report> {
  checkOptions("report", options, CHECKS);
  const searching = Object.keys(SEARCH_CHECKS).some(
    (name) => options[name as keyof SearchOptions] !== undefined,
  );
  refuseIf(searching && options.rings === false, "--no-rings leaves nothing for the flags of rings to do");
  return inRun(options, async (run) => {
    const loaded = await loadForGroups(run, input, options);
    const { hierarchy, figures } = await group(run, loaded, options);
    const [{ Gatherer }, { pageData }, { renderPage }] = await Promise.all([
      import("../src/report/gather.js"),
      import("../src/report/page-data.js"),
      import("../src/report/page.js"),
    ]);
    const gatherer = new Gatherer(run, loaded.list, loaded.names);
    await gatherer.takeGroups(hierarchy);
    freeHierarchy(run, hierarchy);
    const found = options.rings === false ? undefined : await searchRings(run, loaded, options);
    run.meter.enter("write");
    const gathered = await gatherer.finish(found);
    const counts = gathered.rings && ringCounts(loaded, gathered.rings.length, gathered.ringCount);
    const summary = summaryOf(run, loaded, { ...figures, ...counts });
    return { html: await renderPage(pageData(loaded, summary, gathered, options)), summary };
  });
}

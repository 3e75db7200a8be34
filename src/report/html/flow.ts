import { compareText, groupBy } from "../../engine/collections.js";
import type { Layout } from "../../engine/layouts/layout.js";
import type { Move } from "../../engine/model/report.js";
import { commonFolder, folderOf, relative, segments } from "../../engine/tree/paths.js";
import { count } from "../../engine/words.js";
import { testsIn } from "../view.js";
import { html, type Markup } from "./markup.js";

type Flow = Pick<Move, "from" | "to" | "tests">;

const WIDTH = 1000;
const LABEL = { width: 310, characters: 41, height: 19 };
const BAR = 6;
/** The total height of all bands. */
const TESTS_HEIGHT = 360;
/** Above this many moves, the diagram shows folders instead of files. */
const MAX_FILES = 80;

/** A diagram of the moves. The thickness of a band shows its number of tests. */
export function flowDiagram(moves: readonly Move[], layout: Layout): Markup {
  const tierOf = (path: string) => segments(path).map(layout.tierOfFolder).findLast(Boolean) ?? "unsorted";
  const rankOf = (path: string) => ["e2e", "integration", "unit", "unsorted"].indexOf(tierOf(path));
  const flows = moves.length > MAX_FILES ? betweenFolders(moves) : moves;
  const base = commonFolder(moves.flatMap(({ from, to }) => [from, to]));
  const scale = Math.min(8, TESTS_HEIGHT / testsIn(flows));

  // Sorting the sources by their targets keeps most bands from crossing.
  const ordered = flows.toSorted((a, b) => rankOf(a.to) - rankOf(b.to) || compareText(a.from, b.from));
  const [left, right] = [column(ordered, "from", scale), column(ordered, "to", scale)];
  const [start, end] = [LABEL.width + BAR, WIDTH - LABEL.width - BAR];

  const bands = ordered.map((flow) => {
    const [y0, y1] = [left.middles.get(flow), right.middles.get(flow)];
    return html`<path class="${tierOf(flow.to)}" stroke-width="${round(Math.max(1, flow.tests * scale))}"
      d="M${start} ${y0}C${WIDTH / 2} ${y0} ${WIDTH / 2} ${y1} ${end} ${y1}"
      ><title>${flow.from} → ${flow.to}: ${count(flow.tests, "test")}</title></path>`;
  });
  const nodes = (side: typeof left, barX: number, textX: number, anchor: string) =>
    side.nodes.map(({ path, top, height }) => {
      const label = path.endsWith("/") ? `${relative(base, path.slice(0, -1)) || "."}/` : relative(base, path);
      const shown = label.length > LABEL.characters ? `…${label.slice(1 - LABEL.characters)}` : label;
      return html`<rect class="${tierOf(path)}" x="${barX}" y="${round(top)}" width="${BAR}" height="${round(height)}"/>
        <text x="${textX}" y="${round(top + height / 2)}" text-anchor="${anchor}"><title>${path}</title>${shown}</text>`;
    });
  return html`<svg class="flow" viewBox="0 0 ${WIDTH} ${Math.ceil(Math.max(left.height, right.height))}" role="img"
    aria-label="Where each file's tests move">${bands}${nodes(left, LABEL.width, LABEL.width - 8, "end")}${nodes(right, end, end + BAR + 8, "start")}</svg>`;
}

function column(flows: readonly Flow[], side: "from" | "to", scale: number) {
  // Where each band meets the column.
  const middles = new Map<Flow, number>();
  let bottom = 0;
  const nodes = [...groupBy(flows, (flow) => flow[side])].map(([path, own]) => {
    const height = Math.max(2, testsIn(own) * scale);
    const room = Math.max(LABEL.height, height + 6);
    const top = bottom + (room - height) / 2;
    let edge = top;
    for (const flow of own) {
      const thickness = (height * flow.tests) / testsIn(own);
      middles.set(flow, round(edge + thickness / 2));
      edge += thickness;
    }
    bottom += room;
    return { path, top, height };
  });
  return { nodes, middles, height: bottom };
}

function betweenFolders(moves: readonly Move[]): Flow[] {
  const flows = moves.map(({ from, to, tests }) => ({ from: `${folderOf(from)}/`, to: `${folderOf(to)}/`, tests }));
  const alike = groupBy(flows, ({ from, to }) => `${from}\0${to}`);
  return [...alike.values()].flatMap((same) => same.slice(0, 1).map((flow) => ({ ...flow, tests: testsIn(same) })));
}

const round = (value: number) => Math.round(value * 10) / 10;

import { groupBy } from "../engine/collections.js";
import type {
  FixtureCost,
  OverBudget,
  ProfileReport,
  ProjectProfile,
  TemplateOutcome,
  TestIo,
} from "../engine/tools/profile.js";
import { code, count } from "../engine/words.js";
import { escapeControls, type Terminal, wrapped } from "./terminal.js";
import { page, section } from "./text.js";

const MAX_ROWS = 15;
/** Fixtures with a smaller total time, in seconds, are not listed. */
const MIN_FIXTURE_SECONDS = 0.01;
const IO_VERBS = { read: "reads", write: "writes", network: "opens a socket to", process: "runs" } as const;

export function profileText({ projects }: ProfileReport, applied: boolean, terminal: Terminal): string {
  return page(
    projects.flatMap((project) => [
      section("Over their time budget", budgetLines(project.overBudget, terminal), terminal),
      section("Unit tests that did I/O", ioLines(project.unitIo, terminal), terminal),
      section("Writes into the home folder or the repository", ioLines(project.strayWrites, terminal), terminal),
      section("Slowest fixtures", fixtureLines(project.fixtures, terminal), terminal),
      section(
        "Session templates",
        project.templates.flatMap((outcome) => templateLines(outcome, applied, terminal)),
        terminal,
      ),
      [terminal.colors.bold(headline(project))],
    ]),
  );
}

function headline({ root, runner, cases, failed, seconds, overBudget, unitIo, strayWrites }: ProjectProfile): string {
  const ran = `${runner}${root && ` in ${escapeControls(root)}`} ran ${count(cases, "test")} in ${duration(seconds)}`;
  const figures = [
    `${overBudget.length} over budget`,
    `${count(unitIo.length, "unit test")} with I/O`,
    `${strayWrites.length} with stray writes`,
  ];
  return `${ran}${failed > 0 ? ` (${failed} failed)` : ""}: ${figures.join(", ")}.`;
}

function budgetLines(tests: readonly OverBudget[], terminal: Terminal): string[] {
  const { colors } = terminal;
  return capped(tests, terminal, ({ id, tier, seconds, budget }) => [
    `  ${duration(seconds).padStart(8)}  ${escapeControls(id)} ${colors.dim(`(${tier}: ${duration(budget)})`)}`,
  ]);
}

/** Groups the tests that do the same I/O at the same line, because one change fixes them all. */
function ioLines(tests: readonly TestIo[], terminal: Terminal): string[] {
  const { colors, width } = terminal;
  const all = tests.flatMap(({ id, touches }) => touches.map((touch) => ({ id, ...touch })));
  const causes = [...groupBy(all, ({ path, line, kind, zone }) => [path, line, kind, zone].join(" ")).values()];
  const worstFirst = causes.sort((a, b) => b.length - a.length);
  const byTests = groupBy(worstFirst, (same) => same.map(({ id }) => id).join("\n"));
  return capped([...byTests.values()], terminal, (shared) => {
    const [first, ...others] = shared[0] ?? [];
    const more = others.length > 0 ? colors.dim(` and ${others.length} more`) : "";
    const lines = shared.flatMap((same) => same.slice(0, 1).map(describeIo));
    return [`  ${escapeControls(first?.id ?? "")}${more}`, ...lines.flatMap((line) => wrapped(line, 6, width))];
  });
}

function describeIo({ kind, zone, target, path, line }: TestIo["touches"][number]): string {
  return `${IO_VERBS[kind]} ${zone === "temp" ? "in the temporary folder" : code(target)}, at ${path}${line ? `:${line}` : ""}`;
}

function fixtureLines(fixtures: readonly FixtureCost[], terminal: Terminal): string[] {
  const { colors } = terminal;
  const row = (cells: readonly string[], rest: string) =>
    `  ${cells.map((cell) => cell.padStart(9)).join("")}  ${rest}`;
  const costly = fixtures.filter(({ seconds }) => seconds >= MIN_FIXTURE_SECONDS);
  const lines = capped(costly, terminal, ({ name, path, line, scope, builds, seconds, saving }) => [
    row(
      [duration(seconds), String(builds), builds > 1 ? duration(saving) : "-"],
      `${escapeControls(name)} ${colors.dim(`(${scope}) ${escapeControls(path)}:${line}`)}`,
    ),
  ]);
  return lines.length > 0 ? [colors.dim(row(["total", "builds", "saving"], "if built once")), ...lines] : [];
}

function templateLines(outcome: TemplateOutcome, applied: boolean, { colors, width }: Terminal): string[] {
  const { name, path, status, reason, before = 0, after = 1 } = outcome;
  const gain = `the same outcomes in ${duration(after)} instead of ${duration(before)}`;
  const verdict = {
    possible: "It only builds files. --unsafe-fixes tries to build them once and copy them for each test.",
    impossible: `Not possible. ${reason}`,
    dropped: `Tried and dropped. ${reason}`,
    kept: `${applied ? "Made" : "Would be made"}: ${gain}, ${(before / after).toFixed(1)} times as fast.`,
  }[status];
  return [`  ${escapeControls(name)} ${colors.dim(escapeControls(path))}`, ...wrapped(verdict, 6, width)];
}

function capped<Item>(items: readonly Item[], { colors }: Terminal, lines: (item: Item) => string[]): string[] {
  const rest = items.length - MAX_ROWS;
  const more = rest > 0 ? [colors.dim(`  … and ${rest} more, which --format json lists`)] : [];
  return [...items.slice(0, MAX_ROWS).flatMap(lines), ...more];
}

function duration(seconds: number): string {
  return seconds < 1 ? `${Math.round(seconds * 1000)} ms` : `${Number(seconds.toFixed(1))} s`;
}

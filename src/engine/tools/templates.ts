import type { FixtureRun, MeasuredCase } from "../model/cost.js";
import type { Project } from "../model/language.js";
import type { FixtureTemplate } from "../model/language-tools.js";
import { type Tree, withChanges } from "../tree/tree.js";
import { code } from "../words.js";
import { type FixtureCost, fixtureCosts, type TemplateOutcome, totalSeconds } from "./profile.js";

/** Copying a folder also takes time, so a fixture below these limits is not worth another run of the suite. */
const SLOW = { secondsEach: 0.01, saving: 0.2 };
/** The template and its copies may take at most this share of the fixture's time. A smaller gain could be noise. */
const MAX_TIME_SHARE = 0.75;

/** One run of a suite. */
export interface Timing {
  readonly seconds: number;
  readonly cases: readonly MeasuredCase[];
}

/** Runs a changed tree. Returns the reason, as a sentence, if the results differ from the first run. */
export type Rerun = (tree: Tree) => Promise<Timing | string>;

/** Finds the slow fixtures that could be session templates. With `rerun` it tries each, and keeps the faster ones. */
export async function templatesFor(
  project: Project,
  start: Tree,
  first: Timing,
  fixtures: readonly FixtureCost[],
  rerun?: Rerun,
): Promise<{ tree: Tree; outcomes: TemplateOutcome[] }> {
  const outcomes: TemplateOutcome[] = [];
  let [tree, best] = [start, first];
  for (const fixture of fixtures.filter(isSlow)) {
    const { name, path } = fixture;
    const builds = first.cases.flatMap(({ builds }) => builds.filter((one) => one.name === name && one.path === path));
    const template = await templateOf(project, tree, fixture, builds);
    if (!template) continue;
    if (typeof template === "string") outcomes.push({ name, path, status: "impossible", reason: template });
    else if (!rerun) outcomes.push({ name, path, status: "possible" });
    else {
      const changed = withChanges(tree, template.changes);
      const timing = await rerun(changed);
      const reason = typeof timing === "string" ? timing : whyNotFaster(fixture, template, best, timing);
      if (reason) outcomes.push({ name, path, status: "dropped", reason });
      if (reason || typeof timing === "string") continue;
      outcomes.push({ name, path, status: "kept", before: best.seconds, after: timing.seconds });
      [tree, best] = [changed, timing];
    }
  }
  return { tree, outcomes };
}

function isSlow({ scope, builds, seconds, saving }: FixtureCost): boolean {
  return scope === "function" && seconds / builds >= SLOW.secondsEach && saving >= SLOW.saving;
}

async function templateOf(project: Project, tree: Tree, fixture: FixtureCost, builds: readonly FixtureRun[]) {
  if (!builds.some(({ makesFiles }) => makesFiles)) return undefined;
  const toolbox = await project.read(tree).toolbox();
  const template = toolbox.template?.({ ...fixture, givesPath: builds.some(({ givesPath }) => givesPath) });
  if (typeof template !== "object") return template;
  if (builds.some(({ reachesOut }) => reachesOut)) {
    return "It does more than build files: it uses the network, writes elsewhere, or changes the working directory or environment.";
  }
  if (builds.some(({ holdsOwnPath }) => holdsOwnPath)) {
    return `A file that it builds contains the path of ${code("tmp_path")}, so each copy would point at the template.`;
  }
  return template;
}

function whyNotFaster(
  fixture: FixtureCost,
  template: FixtureTemplate,
  before: Timing,
  after: Timing,
): string | undefined {
  const isPart = ({ path, name }: FixtureCost) => path === fixture.path && [fixture.name, template.name].includes(name);
  const cost = totalSeconds(fixtureCosts(after.cases).filter(isPart));
  const times = (was: number, is: number) => `${is.toFixed(2)} s against ${was.toFixed(2)} s`;
  if (cost > fixture.seconds * MAX_TIME_SHARE) return `Copying gains little: ${times(fixture.seconds, cost)}.`;
  return after.seconds < before.seconds ? undefined : `The run was no faster: ${times(before.seconds, after.seconds)}.`;
}

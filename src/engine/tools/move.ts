import { filesAsWritten } from "../analysis/verdict.js";
import { UserError } from "../errors.js";
import { fixReport } from "../fix-report.js";
import { currentTier, keptBy } from "../layouts/places.js";
import type { Language, Suite } from "../model/language.js";
import type { TierTarget } from "../model/language-tools.js";
import type { FixOptions } from "../model/options.js";
import type { Settings } from "../model/settings.js";
import { pathOfTest } from "../model/suite.js";
import type { Tier } from "../model/tier.js";
import type { FixResult } from "../pipeline.js";
import { projectsOf } from "../projects.js";
import { compileParity } from "../proof/compile-parity.js";
import { parity } from "../proof/parity.js";
import { type Sorted, sortProject } from "../sort.js";
import { changesBetween, type Tree, withChanges } from "../tree/tree.js";
import { code } from "../words.js";
import { type SelectedTests, selectTests, type TestSelector } from "./select-tests.js";

export interface MoveRequest extends TestSelector {
  readonly tier: Tier;
}

/** Pins tests to a tier, and sorts only those, as `fix` would. Throws a `UserError` unless all of them reach the tier. */
export async function move(
  tree: Tree,
  languages: readonly Language[],
  settings: Settings,
  request: MoveRequest,
  options: Pick<FixOptions, "trial" | "format"> = {},
): Promise<FixResult> {
  const { path, name, tier } = request;
  const refusal = (reason: string) =>
    new UserError(`Cannot move ${code(name ? `${path}::${name}` : path)} to ${tier}. ${reason}`);
  const selection = selectTests(tree, await projectsOf(tree, languages, settings), request);
  const { project, suite, file, tests } = selection;
  const obstacle = obstacleTo(selection, tier, settings);
  if (obstacle) throw refusal(obstacle);

  const picked = new Set(tests.map(({ id }) => id));
  const staying = new Set(file.tests.flatMap(({ id }) => (picked.has(id) ? [] : id)));
  const asked = { ...settings, stages: { ...settings.stages, adopt: true, relocate: true } };
  // Try one comment for all tests first. That fails if a test has its own mark, or a merge changes what the comment covers.
  const attempts: TierTarget[][] = [
    tests.slice(0, 1).map((test) => ({ test, depth: name?.split("::").length ?? 0 })),
    tests.map((test) => ({ test, depth: Number.POSITIVE_INFINITY })),
  ];
  let reason = "A comment cannot pin only these tests, because other tests share their code. Move the whole file.";
  for (const targets of attempts) {
    const pinned = project.read(withChanges(tree, (await suite.toolbox()).declare(targets, tier)));
    const pinsExactly = (result: Suite, ids: Sorted["ids"]) => declaresOnly(suite, result, ids, picked, tier);
    if (!pinsExactly(pinned, new Map()) || !meansTheSame(suite, pinned, path)) continue;

    const sorted = await sortProject(project, pinned, new Set([path]), asked, { ...options, staying });
    const arrived = [...picked].every((id) => isFileInTier(sorted.after, pathOfTest(sorted.ids.get(id) ?? id), tier));
    if (arrived && pinsExactly(sorted.after, sorted.ids)) {
      const report = fixReport([sorted], settings, { ...options, scope: [path] });
      return { changes: changesBetween(tree, sorted.after.tree), report };
    }
    reason = sorted.heldBack[0]?.reason ?? reason;
  }
  throw refusal(reason);
}

function obstacleTo({ suite, file, tests }: SelectedTests, tier: Tier, settings: Settings): string | undefined {
  if (isFileInTier(suite, file.path, tier)) return undefined;
  if (keptBy(settings.keep)(file)) return "It is in a data or support folder, or in one that `keep` lists.";
  const others = file.tests.filter((test) => !tests.includes(test));
  for (const { ties, container } of tests) {
    if (container?.cannotFlatten && others.some((other) => other.container?.name === container.name)) {
      return `${code(container.name)} cannot be divided: ${container.cannotFlatten}. Move the whole class.`;
    }
    const tie = ties.find(({ id }) => others.some((other) => other.ties.some((theirs) => theirs.id === id)));
    if (tie)
      return `It must stay with other tests in its file: ${tie.reason}. Make it independent, or move the whole file.`;
  }
  return undefined;
}

function isFileInTier(suite: Suite, path: string, tier: Tier): boolean {
  return filesAsWritten(suite).some((file) => file.path === path && currentTier(suite.layout, file) === tier);
}

/** Whether the selected tests now declare the tier, and no other declaration has changed. */
function declaresOnly(before: Suite, after: Suite, ids: Sorted["ids"], picked: ReadonlySet<string>, tier: Tier) {
  const now = new Map(after.files.flatMap(({ tests }) => tests.map((test) => [test.id, test])));
  return before.files.every(({ tests }) =>
    tests.every(({ id, assess }) => {
      const wanted = picked.has(id) ? tier : assess().declared;
      return now.get(ids.get(id) ?? id)?.assess().declared === wanted;
    }),
  );
}

function meansTheSame(before: Suite, after: Suite, path: string): boolean {
  const outcome = { before, after, ids: new Map(), movedFiles: new Map(), touched: new Set([path]) };
  return parity(outcome).length === 0 && compileParity(outcome).length === 0;
}

import { describeBlocker } from "../../../engine/analysis/state-wording.js";
import { memoize } from "../../../engine/collections.js";
import type { SplitBlocker } from "../../../engine/facts/state.js";
import { code } from "../../../engine/words.js";
import type { PythonTest } from "../discovery/cases.js";
import type { Module } from "../resolve/program.js";
import { mentionsIn } from "../semantics/mentions.js";
import { RECORDING_KINDS } from "../semantics/recordings.js";
import type { Slicer } from "../semantics/slicer.js";
import { topLevelOf } from "../semantics/top-level.js";
import { blocksOf } from "../syntax/blocks.js";
import { descendants } from "../syntax/node.js";
import { firstLineOf, textOf } from "../syntax/source.js";

/** Why a file can be moved, but not split or merged. */
function wholeFileBlocker({ analysis }: Slicer, { source }: Module): SplitBlocker | undefined {
  if (mentionsIn(source.root).usesDynamicNames) return { kind: "dynamic-names" };
  if (blocksOf(source).hasSharedLines) return { kind: "statements-on-one-line" };
  const hasDoctest = () => descendants(source.root, "string").some((node) => textOf(source, node).includes(">>> "));
  if (analysis.program.files.settings.doctestModules && hasDoctest()) return { kind: "doctests" };
  const effect = topLevelOf(source).effects.find((statement) => statement.effect === "unknown");
  return effect && { kind: "import-effect", statement: firstLineOf(source, effect.node) };
}

export function splitBlockerFinder(slicer: Slicer): (test: PythonTest) => SplitBlocker[] {
  const { analysis } = slicer;
  const ofFile = memoize((module: Module) => ({
    whole: wholeFileBlocker(slicer, module),
    tests: new Set(analysis.session.casesIn(module).map(({ names }) => names[0])),
  }));
  return (test) => {
    const { whole, tests } = ofFile(test.module);
    // A test that another test refers to would be copied into both parts, and then run twice.
    const referred = [...slicer.ofTest(test).names].filter((name) => tests.has(name));
    const hasFolder = RECORDING_KINDS.some(
      (kind) => !kind.perTest && !kind.shared && kind.isUsedBy(analysis.setupOf(test)),
    );
    return [
      ...(whole ? [whole] : []),
      ...(hasFolder ? [{ kind: "data-folder" } as const] : []),
      ...referred.map((name) => ({ kind: "refers-to-test", name }) as const),
    ];
  };
}

/** What applies to all tests of the file, and would apply to any test that is merged into it. */
export function fileWideOf(slicer: Slicer, module: Module): Map<string, string> {
  const { session, digests, hooksAndEffectsOf, codeOf } = slicer.analysis;
  const autouse = [...session.fixturesOf(module).values()].filter((fixture) => fixture.autouse);
  const directives =
    blocksOf(module.source).head.match(/#\s*(fix-tests|ruff|flake8|mypy|pyright|pylint|type|fmt|isort):.*/g) ?? [];
  const blocker = wholeFileBlocker(slicer, module);
  const reason = blocker && describeBlocker(blocker);
  return new Map([
    ...hooksAndEffectsOf(module).map(({ resolved, label }) => [digests.digest(resolved), label] as const),
    ...autouse.map(
      (fixture) => [digests.digest(codeOf(fixture)), `the autouse fixture ${code(fixture.name)}`] as const,
    ),
    ...directives.map((comment) => [comment.trim(), `the comment ${code(comment.trim())}`] as const),
    ...(reason ? [[module.path, `what keeps the tests of ${code(module.path)} together (${reason})`] as const] : []),
  ]);
}

import { memoize } from "../../../engine/collections.js";
import type { Tie } from "../../../engine/model/suite.js";
import { code } from "../../../engine/words.js";
import type { PythonTest } from "../discovery/cases.js";
import type { Module } from "../resolve/program.js";
import { mentionsIn } from "../semantics/mentions.js";
import type { Needs } from "../semantics/needs.js";
import { outlineOf } from "../semantics/outline.js";
import { STORES } from "../semantics/recordings.js";
import { blocksOf } from "../syntax/blocks.js";
import { textOf } from "../syntax/source.js";
import type { Shared } from "./sharing.js";

/** Why a file can be moved, but neither taken apart nor merged, as a clause. */
function indivisibility({ analysis }: Needs, { source }: Module): string | undefined {
  if (mentionsIn(source.root).opaque) return "their module's names are looked up at run time";
  if (blocksOf(source).isCrowded) return "their file has two statements on one line";
  if (analysis.program.files.settings.doctestModules && source.text.includes(">>> ")) return "their file has doctests";
  const effect = outlineOf(source).effects.find((statement) => statement.effect === "unknown");
  return effect && `their file runs ${code(textOf(source, effect.node).split("\n")[0] ?? "")} when it is imported`;
}

export function tiesOf(needs: Needs, shared: Shared): (test: PythonTest) => Tie[] {
  const { analysis } = needs;
  const ofFile = memoize((module: Module) => {
    const reason = indivisibility(needs, module);
    return {
      whole: reason ? [{ id: "file", reason }] : [],
      tests: new Set(analysis.session.casesIn(module).map(({ names }) => names[0])),
    };
  });
  return (test) => {
    const { whole, tests } = ofFile(test.module);
    // To copy a test along with another that refers to it would make it run twice.
    const referred = [...needs.ofTest(test).names].filter((name) => tests.has(name));
    const hasFolder = STORES.some((store) => !store.perTest && !store.shared && store.isUsedBy(analysis.setupOf(test)));
    return [
      ...whole,
      ...shared.tiesOf(test),
      ...(hasFolder ? [{ id: "folder", reason: "they share a data folder that is named after their file" }] : []),
      ...referred.map((name) => ({ id: `test ${name}`, reason: `they are defined by way of ${code(name)}` })),
    ];
  };
}

/** What acts on all tests of the file, and on any that would join them. */
export function fileWideOf(needs: Needs, module: Module): Map<string, string> {
  const { session, digests, surroundingsOf, codeOf } = needs.analysis;
  const autouse = [...session.fixturesOf(module).values()].filter((fixture) => fixture.autouse);
  const switches =
    blocksOf(module.source).head.match(/#\s*(fix-tests|ruff|flake8|mypy|pyright|pylint|type|fmt|isort):.*/g) ?? [];
  const reason = indivisibility(needs, module);
  return new Map([
    ...surroundingsOf(module).map(({ filled, label }) => [digests.digest(filled), label] as const),
    ...autouse.map(
      (fixture) => [digests.digest(codeOf(fixture)), `the autouse fixture ${code(fixture.name)}`] as const,
    ),
    ...switches.map((comment) => [comment.trim(), `the comment ${code(comment.trim())}`] as const),
    ...(reason ? [[module.path, `what keeps the tests of ${code(module.path)} together (${reason})`] as const] : []),
  ]);
}

import { compareText, lazy } from "../../engine/collections.js";
import type { Problem, Suite } from "../../engine/model/language.js";
import type { Definition, Test, TestFile } from "../../engine/model/suite.js";
import { relative } from "../../engine/tree/paths.js";
import type { PythonTest } from "./discovery/cases.js";
import { asMark, moduleMarkExpressions } from "./discovery/marks.js";
import type { Session } from "./discovery/session.js";
import { assessor } from "./effects/assess.js";
import { fileNameFor } from "./file-names.js";
import { isSample } from "./projects.js";
import { dottedName } from "./resolve/import-paths.js";
import type { Module } from "./resolve/program.js";
import { rewrite } from "./rewrite/rewrite.js";
import { Sharable } from "./rewrite/sharable.js";
import { Analysis } from "./semantics/analysis.js";
import { fingerprinter } from "./semantics/fingerprint.js";
import { Needs } from "./semantics/needs.js";
import { problemsIn } from "./semantics/problems.js";
import { fileWideOf, tiesOf } from "./semantics/ties.js";
import { contentsOf } from "./semantics/unreached.js";
import { sharedState } from "./state/sharing.js";
import { decorated } from "./syntax/definitions.js";
import type { Node } from "./syntax/node.js";
import { ParseError } from "./syntax/parser.js";
import { sourceOf, textOf } from "./syntax/source.js";

/** What pytest finds, in the engine's terms. Most of a test's properties are worked out only if a stage asks. */
export function suiteOf(session: Session): Suite {
  const { program } = session;
  const { files } = program;
  const analysis = new Analysis(session);
  const needs = new Needs(analysis);
  const sharable = new Sharable(needs);
  const shared = sharedState(analysis);
  const [assess, ties, fingerprint] = [assessor(session), tiesOf(needs, shared), fingerprinter(analysis, shared)];
  const cases = new Map<Test, PythonTest>();
  const owners = new Map<string, Module>();

  function caseOf(test: Test): PythonTest {
    const found = cases.get(test);
    if (!found) throw new Error(`${test.id} is no test of this suite.`);
    return found;
  }

  function definitionOf(module: Module, name: string): Definition {
    const id = `${module.path}::${name}`;
    owners.set(id, module);
    return { id, name };
  }

  function testOf(found: PythonTest): Test {
    const { module, code, names } = found;
    const isHere = code.module === module;
    const place: Node = isHere
      ? code.node
      : (module.source.scope.bindings.get(names[0] ?? "")?.at(-1) ?? module.source.root);
    const lineAt = module.source.lineAt;
    const tied = lazy(() => ties(found));
    const test: Test = {
      id: found.id,
      line: lineAt(place.start),
      lines: isHere ? lineAt(place.end) - lineAt(decorated(place).start) + 1 : 0,
      get container() {
        return found.classes.length > 0
          ? { name: names[0] ?? "", cannotFlatten: analysis.rigidityOf(found) }
          : undefined;
      },
      get ties() {
        return tied();
      },
      get needs() {
        return sharable.namesFor(found).map((name) => definitionOf(module, name));
      },
      assess: lazy(() => assess(found)),
    };
    cases.set(test, found);
    return test;
  }

  function fileOf(module: Module): TestFile {
    const { path, source } = module;
    const fileWide = lazy(() => fileWideOf(needs, module));
    const isMarked = moduleMarkExpressions(program, module).some(
      (mark) => asMark(program, mark)?.name === "scenario_name_ok",
    );
    return {
      path,
      root: files.rootAround(path) ?? files.mainRoot,
      lines: source.lineAt(source.text.trimEnd().length),
      tests: session.casesIn(module).map(testOf),
      get fileWide() {
        return fileWide();
      },
      aliases: [dottedName(path, files.settings.root), program.paths.nameOf(path)],
      scenario:
        isMarked || source.comments.some((comment) => /fix-tests:\s*scenario-name-ok/i.test(textOf(source, comment))),
      colocated: files.isColocated(path),
    };
  }

  const isOurs = (path: string) => !isSample(relative(files.settings.root, files.rootAround(path) ?? path));
  const unreadable = (path: string): Problem[] => {
    const blob = files.tree.get(path);
    const error = blob && sourceOf(blob);
    return error instanceof ParseError ? [{ path, line: error.line, message: error.message }] : [];
  };
  const problems = lazy(() => problemsIn(session));
  return {
    tree: files.tree,
    files: session
      .modules()
      .filter((module) => isOurs(module.path) && session.casesIn(module).length > 0)
      .sort((a, b) => compareText(a.path, b.path))
      .map(fileOf),
    unreadable: session.paths().filter(isOurs).flatMap(unreadable),
    fileName: (subject, like) => fileNameFor(subject, like, files.settings.pythonFiles),
    sharedModuleFor: ({ id, name }, paths) => {
      const module = owners.get(id);
      return module && sharable.sharedModuleFor(module, name, paths);
    },
    rewrite: (layout) => rewrite(needs, layout, caseOf),
    fingerprint: (test) => fingerprint(caseOf(test)),
    unreached: (path) => {
      const module = files.isTestSide(path) ? program.module(path) : undefined;
      return module ? contentsOf(analysis, module) : [];
    },
    problems,
    toolbox: async () => (await import("./tools/toolbox.js")).toolboxOf(session, caseOf),
    inspect: lazy(async () => (await import("./quality/inspector.js")).inspectorOf(analysis, caseOf)),
  };
}

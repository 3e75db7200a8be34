import { lazy } from "../../engine/collections.js";
import { digestOf } from "../../engine/facts/fingerprint.js";
import type { Outline, TestOutline } from "../../engine/facts/outline.js";
import type { SuiteReader } from "../../engine/facts/reader.js";
import type { FactStore } from "../../engine/facts/store.js";
import { relative } from "../../engine/tree/paths.js";
import type { PythonTest } from "./discovery/cases.js";
import { asMark, moduleMarkExpressions } from "./discovery/marks.js";
import { Session } from "./discovery/session.js";
import { codeDigester } from "./effects/code-digest.js";
import { effectReaders } from "./effects/facts.js";
import { fileNameFor } from "./file-names.js";
import { isSample } from "./projects.js";
import type { ProjectFiles } from "./resolve/files.js";
import { dottedName } from "./resolve/import-paths.js";
import { PythonProgram } from "./resolve/program.js";
import { rewrite } from "./rewrite/rewrite.js";
import { SharedDefinitions } from "./rewrite/shared-definitions.js";
import { Analysis } from "./semantics/analysis.js";
import { semanticsFinder } from "./semantics/fingerprint.js";
import { firstImportFinder } from "./semantics/import-order.js";
import { problemsIn } from "./semantics/problems.js";
import { Slicer } from "./semantics/slicer.js";
import { nonTestCodeOf } from "./semantics/unreached.js";
import { stateReaders } from "./state/facts.js";
import { fileWideOf } from "./state/split-blockers.js";
import { decorated } from "./syntax/definitions.js";
import { textOf } from "./syntax/source.js";

export function readerOf(files: ProjectFiles, store: FactStore): SuiteReader {
  const session = new Session(new PythonProgram(files), store);
  const { program, testAt, moduleAt } = session;
  const analysis = new Analysis(session);
  const slicer = new Slicer(analysis);
  const shared = new SharedDefinitions(slicer);
  const semanticsOf = semanticsFinder(analysis);
  const firstImportsOf = firstImportFinder(session);

  return {
    testPaths: session.paths(),
    supportFiles: session.supportFiles(),
    crossFileDigest: digestOf(...session.unrequestedFixtures()),
    codeDigest: codeDigester(session),
    prepare: session.readAhead,

    files: {
      outline: (path) => outlineAt(session, path),
      fileWide: (path) => fileWideOf(slicer, moduleAt(path)),
      unreached(path) {
        const module = files.isTestSide(path) ? program.module(path) : undefined;
        return module ? nonTestCodeOf(analysis, module) : [];
      },
    },
    tests: {
      testClass(position) {
        const test = testAt(position);
        return test.classes[0] && { name: test.names[0] ?? "", cannotFlatten: analysis.flattenBlockerOf(test) };
      },
      semantics: (test) => semanticsOf(testAt(test)),
    },
    effects: effectReaders(session),
    ...stateReaders(slicer),
    quality: async () => (await import("./quality/facts.js")).qualityReader(analysis),

    placeOf(path) {
      const root = files.rootAround(path);
      if (isSample(relative(files.settings.root, root ?? path))) return undefined;
      const aliases = [dottedName(path, files.settings.root), program.paths.nameOf(path)];
      return { root: root ?? files.mainRoot, colocated: files.isColocated(path), aliases };
    },
    semanticsOfPlace: (path) => ({ traits: [], unknowns: firstImportsOf(moduleAt(path)) }),

    fileName: (subject, like) => fileNameFor(subject, like, files.settings.pythonFiles),
    sharableFor: (test) => shared.namesFor(testAt(test)).map((name) => ({ id: `${test.path}::${name}`, name })),
    sharedModuleFor: ({ id, name }, paths) =>
      shared.sharedModuleFor(moduleAt(id.slice(0, -`::${name}`.length)), name, paths),
    rewrite: (placement) => rewrite(slicer, placement),
    problems: lazy(() => problemsIn(session)),
    toolbox: async () => (await import("./tools/toolbox.js")).toolboxOf(session),
  };
}

function outlineAt(session: Session, path: string): Outline {
  const { program } = session;
  const problem = program.parseProblem(path);
  if (problem) return { problem };
  const module = session.moduleAt(path);
  const { source } = module;
  const marks = moduleMarkExpressions(program, module).map((mark) => asMark(program, mark)?.name);
  return {
    lines: source.lineAt(source.text.trimEnd().length),
    scenario:
      marks.includes("scenario_name_ok") ||
      source.comments.some((comment) => /fix-tests:\s*scenario-name-ok/i.test(textOf(source, comment))),
    tests: session.casesIn(module).map(outlineOfTest),
  };
}

/** A test that is inherited or imported from another file takes no lines. Its line is where its name is bound. */
function outlineOfTest({ id, module, code, names: [name = ""] }: PythonTest): TestOutline {
  const { lineAt, scope, root } = module.source;
  if (code.module !== module) return { id, line: lineAt((scope.bindings.get(name)?.at(-1) ?? root).start), lines: 0 };
  return { id, line: lineAt(code.node.start), lines: lineAt(code.node.end) - lineAt(decorated(code.node).start) + 1 };
}

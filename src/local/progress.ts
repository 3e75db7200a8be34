import type { Language, Project, Suite } from "../engine/model/language.js";
import { percent } from "../engine/words.js";

/** Receives the current activity, as a short phrase. It can be called thousands of times a second. */
export type Progress = (activity: string) => void;

/** The same languages, with progress reports. The engine never yields, so a timer could not report it. */
export function withProgressReports(
  languages: readonly Language[],
  progress: Progress | undefined,
): readonly Language[] {
  if (!progress) return languages;
  return languages.map((language) => ({
    ...language,
    projects: async (tree, options) =>
      (await language.projects(tree, options)).map((project) => reportingProject(project, progress)),
  }));
}

function reportingProject(project: Project, progress: Progress): Project {
  let isFirst = true;
  return {
    ...project,
    read(tree) {
      progress(isFirst ? "Reading the tests" : "Reading the result");
      const suite = project.read(tree);
      if (isFirst) assessAll(suite, progress);
      isFirst = false;
      return reportingSuite(suite, progress);
    },
  };
}

/** Each test caches its assessment, so this adds no work. */
function assessAll({ files }: Suite, progress: Progress): void {
  for (const [index, { tests }] of files.entries()) {
    progress(`Finding each test's tier (${percent(index / files.length)})`);
    for (const test of tests) test.assess();
  }
}

function reportingSuite(suite: Suite, progress: Progress): Suite {
  const total = suite.files.reduce((sum, { tests }) => sum + tests.length, 0);
  let proved = 0;
  return {
    ...suite,
    rewrite(placement) {
      progress("Rewriting");
      return suite.rewrite(placement);
    },
    fingerprint(test) {
      progress(`Proving (${percent((proved++ % total) / total)})`);
      return suite.fingerprint(test);
    },
    qualityFacts() {
      progress("Applying the rules");
      return suite.qualityFacts();
    },
  };
}

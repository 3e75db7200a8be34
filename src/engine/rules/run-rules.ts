import { groupBy, lazy, memoize, unique } from "../collections.js";
import type { Fix, QualityFacts } from "../facts/quality.js";
import { isDataFile } from "../layouts/places.js";
import type { Finding } from "../model/finding.js";
import type { Suite } from "../model/language.js";
import type { Settings } from "../model/settings.js";
import type { Test } from "../model/suite.js";
import { inScope, pathsInScope } from "../projects.js";
import { QUALITY_RULES } from "./all.js";
import type { BaselineEntry } from "./baseline.js";
import { levelsUnder } from "./levels.js";
import { byPlace, findingsIn } from "./placement/all.js";
import type { Violation } from "./rule.js";
import { suppressorOf } from "./suppressions.js";

/** A finding, with what is needed to fix it or to keep it in a baseline. */
export interface FixableFinding {
  readonly finding: Finding;
  readonly fix: Fix | undefined;
  entry(): BaselineEntry;
}

/** 8 characters hold 48 bits, so two tests of one suite are unlikely to get the same digest. */
const DIGEST_LENGTH = 8;
/** A baseline identifies a placement finding by its file, not by the test on its line. */
const WHOLE_FILE: Partial<Violation> = { isOncePerFile: true };

/** What all rules find at or below the paths in `scope`, except what a comment suppresses. */
export function runRules(
  suite: Suite,
  facts: QualityFacts,
  settings: Settings,
  scope: readonly string[] | undefined,
): FixableFinding[] {
  const testsIn = lazy(() => {
    const written = suite.files.flatMap(({ tests }) => tests.map((test) => ({ test, ...facts.extentOf(test) })));
    return groupBy(written, ({ path }) => path);
  });
  const checkable = new Set(facts.paths);
  const suppressors = memoize((path: string) =>
    checkable.has(path) ? suppressorOf(facts.directivesIn(path), () => testsIn().get(path) ?? []) : undefined,
  );
  const files = new Map(suite.files.map((file) => [file.path, file]));
  const digests = (tests: readonly Test[]) =>
    unique(tests.map((test) => facts.digestOf(test).slice(0, DIGEST_LENGTH))).sort();

  function entryOf({ rule, path, line }: Finding, { about, tests, isOncePerFile }: Partial<Violation>): BaselineEntry {
    const candidates = isOncePerFile ? [] : (testsIn().get(path) ?? []);
    const around = candidates.find(({ first, last }) => first <= line && line <= last)?.test;
    if (around) return { rule, at: around.id, tests: digests(tests ?? [around]) };
    return { rule, at: path, about, tests: digests(files.get(path)?.tests ?? []) };
  }

  const findings = findingsIn(suite, pathsInScope(suite, scope), settings);
  const placement = findings.map((finding) => ({ finding, violation: WHOLE_FILE }));
  return [...placement, ...qualityFindings(suite, facts, settings, scope)]
    .map(({ finding, violation }) => ({ finding, fix: violation.fix, entry: () => entryOf(finding, violation) }))
    .filter(({ finding: { rule, path, line } }) => !suppressors(path)?.(rule, line))
    .sort((a, b) => byPlace(a.finding, b.finding));
}

function qualityFindings(suite: Suite, facts: QualityFacts, settings: Settings, scope: readonly string[] | undefined) {
  const levelOf = levelsUnder(settings);
  const samples = new Set(suite.files.filter(isDataFile).map(({ path }) => path));
  const wanted = facts.paths.filter(inScope(scope)).filter((path) => !samples.has(path));
  const allTests = suite.files.flatMap((file) => file.tests);
  return QUALITY_RULES.flatMap((rule) => {
    const paths = new Set(wanted.filter((path) => levelOf(rule, path) !== "off"));
    if (paths.size === 0) return [];
    const files = suite.files.filter(({ path }) => paths.has(path));
    const tests = files.length === suite.files.length ? allTests : files.flatMap((file) => file.tests);
    const violations = [...rule.check({ suite, facts, files, tests, paths: [...paths] })];
    // A finding in a fixture or a base class comes up once for each test that uses it.
    const distinct = new Map(
      violations.map((violation) => [`${violation.path}:${violation.line}:${violation.message}`, violation]),
    );
    return [...distinct.values()].flatMap((violation) => {
      const { path, line, message, fix } = violation;
      const severity = levelOf(rule, path);
      if (severity === "off" || !paths.has(path)) return [];
      const finding = { rule: rule.name, path, line, severity, message, ...(fix && { fix: fix.safety }) };
      return { finding, violation };
    });
  });
}

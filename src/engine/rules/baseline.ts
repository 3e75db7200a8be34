import { append, compareText } from "../collections.js";
import { UserError } from "../errors.js";
import { readText } from "../tree/text.js";
import type { Tree } from "../tree/tree.js";

export const BASELINE_PATH = ".github/fix-tests-baseline.json";
const VERSION = 1;

/** Identifies a finding after its test is moved or edited, but not after both. */
export interface BaselineEntry {
  readonly rule: string;
  /** The id of the test that it is in, or else the path of its file. */
  readonly at: string;
  /** The name that it is about, if it is outside any test. */
  readonly about?: string | undefined;
  /** The digests of that test's code, or of all the tests in that file. */
  readonly tests: readonly string[];
}

export function readBaseline(tree: Tree): BaselineEntry[] {
  const blob = tree.get(BASELINE_PATH);
  if (!blob) return [];
  const invalid = (cause: string) => new UserError(`${BASELINE_PATH} ${cause}`);
  const advice = "Restore it, or delete it and run `fix-tests check --update-baseline`.";
  let content: { version?: unknown; findings?: unknown } | null;
  try {
    content = JSON.parse(readText(blob).text);
  } catch {
    throw invalid(`is not valid JSON. ${advice}`);
  }
  const { version, findings } = content ?? {};
  if (typeof version === "number" && version > VERSION) {
    throw invalid(`has version ${version}, and this fix-tests reads version ${VERSION}. Upgrade fix-tests.`);
  }
  if (version === VERSION && Array.isArray(findings) && findings.every(isEntry)) return findings;
  throw invalid(`is not a baseline. ${advice}`);
}

function isEntry(value: Partial<BaselineEntry> | null): value is BaselineEntry {
  const { rule, at, about = "", tests } = value ?? {};
  return Array.isArray(tests) && [rule, at, about, ...tests].every((part) => typeof part === "string");
}

/** One entry per line, in a fixed order, so that a diff shows what was fixed. */
export function baselineText(entries: readonly BaselineEntry[]): string {
  const lines = entries.map(({ at, rule, about, tests }) => `\n    ${JSON.stringify({ at, rule, about, tests })}`);
  return `{\n  "version": ${VERSION},\n  "findings": [${lines.sort(compareText).join(",")}\n  ]\n}\n`;
}

/**
 * The findings that the baseline does not have. An entry for a test excuses one finding, so a copy of the test is still
 * reported. An entry for a file excuses one in every file that has some of its tests, as after a split.
 */
export function notInBaseline<Found extends { entry(): BaselineEntry }>(
  baseline: readonly BaselineEntry[],
  findings: Found[],
): Found[] {
  if (baseline.length === 0) return findings;
  const known = baseline.flatMap(withNamingRules);
  const remaining = new Map(findings.map((finding) => [finding, finding.entry()]));
  const used = new Set<BaselineEntry>();
  const byLocation = (entry: BaselineEntry) => [`at ${entry.at}`];
  const byTests = (entry: BaselineEntry) => entry.tests;
  // A definition that several parts of a split need goes into a file with no tests.
  const byName = (entry: BaselineEntry) => (entry.about && !isInTest(entry) ? [""] : []);
  for (const keysOf of [byLocation, byTests, byName]) {
    const fullKeys = (entry: BaselineEntry) =>
      keysOf(entry).map((key) => `${entry.rule}\0${entry.about ?? ""}\0${key}`);
    const index = new Map<string, BaselineEntry[]>();
    for (const entry of known) for (const key of fullKeys(entry)) append(index, key, entry);
    for (const [finding, entry] of remaining) {
      if (keysOf === byName && entry.tests.length > 0) continue;
      const candidates = fullKeys(entry).flatMap((key) => index.get(key) ?? []);
      const match = candidates.find((candidate) => !used.has(candidate));
      if (match) remaining.delete(finding);
      if (match && isInTest(match)) used.add(match);
    }
  }
  return [...remaining.keys()];
}

function isInTest({ at }: BaselineEntry): boolean {
  return at.includes("::");
}

/** File names are checked only inside a tier. Moving a file into a tier must not report the name that it already had. */
function withNamingRules(entry: BaselineEntry): BaselineEntry[] {
  const successors = entry.rule === "pyramid-level" ? ["file-naming", "no-package-symbol"] : [];
  return [entry, ...successors.map((rule) => ({ ...entry, rule }))];
}

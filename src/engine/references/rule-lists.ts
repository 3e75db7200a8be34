import { append, groupBy, maxBy, memoize, unique } from "../collections.js";
import { type Edit, type Span, splice } from "../tree/edits.js";
import type { MovePlan } from "./moves.js";
import { causesOf, objectionFor, pathAndAncestors, type Route } from "./moves.js";
import { type PathPattern, replacementFor, willMatchNothing } from "./patterns.js";
import { deleteLines, memoizePerFile, type ReferenceFormat, type TextFile } from "./reference-format.js";

/** A pattern, and the value that it assigns to the files that it matches. */
export interface PathRule {
  readonly pattern: PathPattern;
  /** What the rule sets, such as a git attribute. For each property, the last matching rule wins. */
  readonly property: string;
  readonly value: string;
  readonly line: Span;
  /** The position of the pattern, if its line has several. */
  readonly word?: Span | undefined;
  /** A line that assigns the same value to another pattern. */
  lineFor(pattern: PathPattern): string;
}

/** A format with one rule per line, in which the last match wins. */
export interface PathRuleFormat {
  handles(path: string): boolean;
  rules(file: TextFile): PathRule[];
  /** The value for a file that no rule matches. */
  readonly defaultValue: string;
  /** The effect of a changed value, for messages: "The tests would …". */
  readonly change: string;
  /** Whether a file that no rule matches must not be merged with a file that has a value. */
  readonly forbidsMixedMerge?: boolean;
}

export function ruleList(format: PathRuleFormat): ReferenceFormat {
  const read = memoizePerFile((file) => indexRules(format.rules(file)));

  /** The rules that apply to the old path, and whose value the new path does not get. */
  const broken = (before: RuleIndex, after: RuleIndex, { from, to }: Route): PathRule[] =>
    [...before.effectiveFor(from.path).values()].filter(
      (rule) => rule.value !== (after.effectiveFor(to.path).get(rule.property)?.value ?? format.defaultValue),
    );

  return {
    handles: format.handles,

    update(file, plan) {
      const before = read(file);
      let text = splice(file.text, renames(file, before, plan));
      const renamed = text === file.text ? before : read({ ...file, text });
      const losses = plan.moves.moved.flatMap((route) =>
        broken(before, renamed, route).map((rule) => ({ route, rule })),
      );
      text = splice(text, additions(losses, before, renamed, plan));
      return splice(text, removals({ ...file, text }, unique(losses.map(({ rule }) => rule)), file, plan));
    },

    verify(before, after, { moves }) {
      // An edit could also change the value for a file that stays.
      const routes = before.text === after.text ? moves.moved : moves.routes;
      const isMixedMerge = ({ from, to }: Route) =>
        format.forbidsMixedMerge === true &&
        read(before).effectiveFor(from.path).size === 0 &&
        moves.into(to.path).some((other) => hasValue(read(before), other.from.path));
      const suspects = new Set([...routes, ...moves.moved.flatMap(({ to }) => moves.into(to.path))]);
      return [...suspects]
        .filter((route) => broken(read(before), read(after), route).length > 0 || isMixedMerge(route))
        .map((route) => {
          const change = `In \`${route.to.path}\`, the code from \`${route.from.path}\` would ${format.change}`;
          return objectionFor(
            causesOf(route, moves),
            `${change} under \`${before.path}\`. Give both paths the same rule there.`,
          );
        });
    },
  };

  function hasValue(rules: RuleIndex, path: string): boolean {
    return [...rules.effectiveFor(path).values()].some(({ value }) => value !== format.defaultValue);
  }

  /** Deletes the lines that were copied for new paths and now match nothing. */
  function removals(edited: TextFile, copied: readonly PathRule[], original: TextFile, plan: MovePlan): Edit[] {
    const unused = copied.filter((rule) => !rule.word && willMatchNothing(rule.pattern, plan));
    if (unused.length === 0) return [];
    const lines = new Set(unused.map(({ line }) => original.text.slice(line.start, line.end)));
    return format
      .rules(edited)
      .filter(({ line }) => lines.has(edited.text.slice(line.start, line.end)))
      .map(({ line }) => deleteLines(edited.text, line));
  }
}

interface RuleIndex {
  readonly rules: readonly PathRule[];
  effectiveFor(path: string): ReadonlyMap<string, PathRule>;
}

function indexRules(rules: readonly PathRule[]): RuleIndex {
  const byAnchor = groupBy(rules, (rule) => rule.pattern.anchor);
  const effectiveFor = memoize((path: string) => {
    const matching = pathAndAncestors(path).flatMap(
      (place) => byAnchor.get(place)?.filter((rule) => rule.pattern.matches(path)) ?? [],
    );
    return new Map(matching.sort((a, b) => a.line.start - b.line.start).map((rule) => [rule.property, rule]));
  });
  return { rules, effectiveFor };
}

/** Whether all files that are merged into `path` had this rule's value. If not, no edit is correct. */
function allMergedAgree(rule: PathRule, path: string, before: RuleIndex, { moves }: MovePlan): boolean {
  return moves
    .into(path)
    .every(({ from }) => (before.effectiveFor(from.path).get(rule.property) ?? rule).value === rule.value);
}

/** Rewrites each rule that names one file, so that it names the new files. */
function renames(file: TextFile, before: RuleIndex, plan: MovePlan): Edit[] {
  const { tree, moves } = plan;
  const written = new Set<string>();
  const isNew = (key: string) => !written.has(key) && Boolean(written.add(key));
  // A line may hold several rules for one pattern.
  const distinct = new Map(before.rules.map((rule) => [`${rule.line.start} ${rule.pattern.text}`, rule]));
  return [...distinct.values()].flatMap((rule): Edit[] => {
    const { pattern, line, word, property, value } = rule;
    if (!pattern.literal || !tree.has(pattern.anchor)) return [];
    const targets = moves.from(pattern.anchor).map(({ to }) => to.path);
    if (targets.every((path) => path === pattern.anchor)) return [];
    const takesOver = (path: string) => {
      const other = before.effectiveFor(path).get(property);
      const isOverridden = other !== undefined && other.line.start > line.start && other.value !== value;
      const isNamed = other?.pattern.anchor === path && !moves.empties(path);
      return !isOverridden && !isNamed && allMergedAgree(rule, path, before, plan);
    };
    const replacements = targets
      .filter((path) => path === pattern.anchor || takesOver(path))
      .map(pattern.forFile)
      .filter((replacement) => isNew(`${property} ${rule.lineFor(replacement)}`));
    if (word) return [{ ...word, text: replacements.map((replacement) => replacement.text).join(" ") }];
    return [
      replacements.length === 0
        ? deleteLines(file.text, line)
        : { ...line, text: replacements.map(rule.lineFor).join("\n") },
    ];
  });
}

/** A rule that no longer applies to a moved file. */
type Loss = { readonly route: Route; readonly rule: PathRule };

/** Copies each rule for the files that move out of it. The copy goes below the last line that matches them. */
function additions(losses: readonly Loss[], before: RuleIndex, renamed: RuleIndex, plan: MovePlan): Edit[] {
  const positions = new Map<string, number[]>();
  for (const [rule, ofRule] of groupBy(losses, (loss) => loss.rule)) {
    const belongs = (path: string) => before.effectiveFor(path).get(rule.property)?.value === rule.value;
    const replacements: PathPattern[] = [];
    for (const { route } of ofRule) {
      if (!allMergedAgree(rule, route.to.path, before, plan)) continue;
      let replacement = replacements.find((pattern) => pattern.matches(route.to.path));
      if (!replacement) {
        replacement = replacementFor(rule.pattern, route, plan, belongs);
        replacements.push(replacement);
      }
      const matching = [route.from, route.to].flatMap(
        ({ path }) => renamed.effectiveFor(path).get(rule.property) ?? [],
      );
      const last = maxBy(matching, ({ line }) => line.end);
      if (last) append(positions, rule.lineFor(replacement), last.line.end);
    }
  }
  return [...positions].map(([line, ends]) => {
    const end = ends.reduce((a, b) => Math.max(a, b));
    return { start: end, end, text: `\n${line}` };
  });
}

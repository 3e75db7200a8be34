import { append, groupBy, maxBy, memoize, unique } from "../collections.js";
import { type Edit, type Span, splice } from "../tree/edits.js";
import { objectTo, placesOf, type Route } from "./moves.js";
import { isSpent, type PathPattern, successor } from "./patterns.js";
import { cached, deleteLines, type Plan, type SidecarKind, type Source } from "./sidecar.js";

/** A pattern, and the value that it assigns to the files that it matches. */
export interface Rule {
  readonly pattern: PathPattern;
  /** What the rule sets, such as a git attribute. For each property, the last matching rule wins. */
  readonly topic: string;
  readonly verdict: string;
  readonly line: Span;
  /** The position of the pattern, if its line has several. */
  readonly word?: Span | undefined;
  /** A line that assigns the same value to another pattern. */
  restate(pattern: PathPattern): string;
}

/** A format with one rule per line, in which the last match wins. */
export interface RuleFormat {
  claims(path: string): boolean;
  rules(file: Source): Rule[];
  /** The value for a file that no rule matches. */
  readonly fallback: string;
  /** The effect of a changed value, for messages: "The tests would …". */
  readonly change: string;
  /** Whether a file that no rule matches must not be merged with a file that has a value. */
  readonly segregates?: boolean;
}

export function ruleList(format: RuleFormat): SidecarKind {
  const read = cached((file) => indexRules(format.rules(file)));

  /** The rules that apply to the old path, and whose value the new path does not get. */
  const broken = (before: RuleIndex, after: RuleIndex, { from, to }: Route): Rule[] =>
    [...before.deciding(from.path).values()].filter(
      (rule) => rule.verdict !== (after.deciding(to.path).get(rule.topic)?.verdict ?? format.fallback),
    );

  return {
    claims: format.claims,

    follow(file, plan) {
      const before = read(file);
      let text = splice(file.text, renames(file, before, plan));
      const renamed = text === file.text ? before : read({ ...file, text });
      const losses = plan.moves.moved.flatMap((route) =>
        broken(before, renamed, route).map((rule) => ({ route, rule })),
      );
      text = splice(text, additions(losses, before, renamed, plan));
      text = splice(text, removals({ ...file, text }, unique(losses.map(({ rule }) => rule)), file, plan));
      return text === file.text ? [] : [{ start: 0, end: file.text.length, text }];
    },

    verify(before, after, { moves }) {
      // An edit could also change the value for a file that stays.
      const routes = before.text === after.text ? moves.moved : moves.routes;
      const isAnnexed = ({ from, to }: Route) =>
        format.segregates === true &&
        read(before).deciding(from.path).size === 0 &&
        moves.into(to.path).some((other) => hasVerdict(read(before), other.from.path));
      const suspects = new Set([...routes, ...moves.moved.flatMap(({ to }) => moves.into(to.path))]);
      return [...suspects]
        .filter((route) => broken(read(before), read(after), route).length > 0 || isAnnexed(route))
        .map(({ from, to, relocations }) => {
          const arrivals = moves.into(to.path).filter((route) => route.from.path !== to.path);
          return objectTo(
            from.path === to.path ? arrivals.flatMap((route) => route.relocations) : relocations,
            `In \`${to.path}\`, the code from \`${from.path}\` would ${format.change} under \`${before.path}\`. ` +
              "Give both paths the same rule there.",
          );
        });
    },
  };

  function hasVerdict(rules: RuleIndex, path: string): boolean {
    return [...rules.deciding(path).values()].some(({ verdict }) => verdict !== format.fallback);
  }

  /** Deletes the lines that were copied for new paths and now match nothing. */
  function removals(edited: Source, restated: readonly Rule[], original: Source, { tree, moves }: Plan): Edit[] {
    const spent = restated.filter((rule) => !rule.word && isSpent(rule.pattern, tree, moves));
    if (spent.length === 0) return [];
    const lines = new Set(spent.map(({ line }) => original.text.slice(line.start, line.end)));
    return format
      .rules(edited)
      .filter(({ line }) => lines.has(edited.text.slice(line.start, line.end)))
      .map(({ line }) => deleteLines(edited.text, line));
  }
}

interface RuleIndex {
  readonly rules: readonly Rule[];
  deciding(path: string): ReadonlyMap<string, Rule>;
}

function indexRules(rules: readonly Rule[]): RuleIndex {
  const byAnchor = groupBy(rules, (rule) => rule.pattern.anchor);
  const deciding = memoize((path: string) => {
    const matching = placesOf(path).flatMap(
      (place) => byAnchor.get(place)?.filter((rule) => rule.pattern.matches(path)) ?? [],
    );
    return new Map(matching.sort((a, b) => a.line.start - b.line.start).map((rule) => [rule.topic, rule]));
  });
  return { rules, deciding };
}

/** Whether all files that are merged into `path` had this rule's value. If not, no edit is correct. */
function isAgreed(rule: Rule, path: string, before: RuleIndex, { moves }: Plan): boolean {
  return moves
    .into(path)
    .every(({ from }) => (before.deciding(from.path).get(rule.topic) ?? rule).verdict === rule.verdict);
}

/** Rewrites each rule that names one file, so that it names the new files. */
function renames(file: Source, before: RuleIndex, plan: Plan): Edit[] {
  const { tree, moves } = plan;
  const written = new Set<string>();
  const isNew = (key: string) => !written.has(key) && Boolean(written.add(key));
  // A line may hold several rules for one pattern.
  const distinct = new Map(before.rules.map((rule) => [`${rule.line.start} ${rule.pattern.text}`, rule]));
  return [...distinct.values()].flatMap((rule): Edit[] => {
    const { pattern, line, word, topic, verdict } = rule;
    if (!pattern.literal || !tree.has(pattern.anchor)) return [];
    const targets = moves.from(pattern.anchor).map(({ to }) => to.path);
    if (targets.every((path) => path === pattern.anchor)) return [];
    const takesOver = (path: string) => {
      const rival = before.deciding(path).get(topic);
      const isOverruled = rival !== undefined && rival.line.start > line.start && rival.verdict !== verdict;
      const isNamed = rival?.pattern.anchor === path && !moves.vacates(path);
      return !isOverruled && !isNamed && isAgreed(rule, path, before, plan);
    };
    const heirs = targets
      .filter((path) => path === pattern.anchor || takesOver(path))
      .map(pattern.naming)
      .filter((heir) => isNew(`${topic} ${rule.restate(heir)}`));
    if (word) return [{ ...word, text: heirs.map((heir) => heir.text).join(" ") }];
    return [heirs.length === 0 ? deleteLines(file.text, line) : { ...line, text: heirs.map(rule.restate).join("\n") }];
  });
}

/** Copies each rule for the files that move out of it. The copy goes below the last line that matches them. */
function additions(
  losses: readonly { readonly route: Route; readonly rule: Rule }[],
  before: RuleIndex,
  renamed: RuleIndex,
  plan: Plan,
): Edit[] {
  const positions = new Map<string, number[]>();
  for (const [rule, ofRule] of groupBy(losses, (loss) => loss.rule)) {
    const belongs = (path: string) => before.deciding(path).get(rule.topic)?.verdict === rule.verdict;
    const heirs: PathPattern[] = [];
    for (const { route } of ofRule) {
      if (!isAgreed(rule, route.to.path, before, plan)) continue;
      let heir = heirs.find((pattern) => pattern.matches(route.to.path));
      if (!heir) {
        heir = successor(rule.pattern, route, plan, belongs);
        heirs.push(heir);
      }
      const rivals = [route.from, route.to].flatMap(({ path }) => renamed.deciding(path).get(rule.topic) ?? []);
      const last = maxBy(rivals, ({ line }) => line.end);
      if (last) append(positions, rule.restate(heir), last.line.end);
    }
  }
  return [...positions].map(([line, ends]) => {
    const end = ends.reduce((a, b) => Math.max(a, b));
    return { start: end, end, text: `\n${line}` };
  });
}

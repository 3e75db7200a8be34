import { memoize } from "../collections.js";
import { digestOf, type Fingerprint, type SharedState, type Trait } from "../facts/fingerprint.js";
import type { Objection, Suite } from "../model/language.js";
import { nameOfTest, pathOfTest, type Test, type TestFile } from "../model/suite.js";
import { code } from "../words.js";
import { newId, type SuiteChange } from "./suite-change.js";
import { changedUnknown, TRY_A_RUN } from "./unknowns.js";

type Difference = Omit<Objection, "tests">;

const BY_HAND = "Move it by hand, or list its file under `keep`.";

/** The same tests, one for one, with the same fingerprints. Code that no test reaches is not lost either. */
export function parity(outcome: SuiteChange): Objection[] {
  return [...sameTests(outcome), ...sameFingerprints(outcome, outcome.before.files), ...lostCode(outcome)];
}

function sameTests(outcome: SuiteChange): Objection[] {
  const unclaimed = new Set(testsById(outcome.after).keys());
  const lost = testsOf(outcome.before).flatMap((test) => {
    const id = newId(outcome, test.id);
    if (unclaimed.delete(id)) return [];
    const reason = `The runner would not collect ${code(nameOfTest(test.id))} from ${code(pathOfTest(id))}. Add that folder to its settings.`;
    return { tests: [test.id], reason };
  });
  const gained = [...unclaimed].map((id) => ({
    tests: arrivalsAt(outcome, pathOfTest(id)),
    reason: `The runner would start to collect ${code(id)}, which it does not now. ${BY_HAND}`,
  }));
  return [...lost, ...gained];
}

export function sameFingerprints(outcome: SuiteChange, files: readonly TestFile[]): Objection[] {
  const { before, after } = outcome;
  const compareSharing = sharingComparer(outcome);
  return files
    .flatMap(({ tests }) => tests)
    .flatMap((test) => {
      const counterpart = testsById(after).get(newId(outcome, test.id));
      if (!counterpart) return [];
      const name = code(nameOfTest(test.id));
      const [was, is] = [before.fingerprint(test), after.fingerprint(counterpart)];
      const [changed, unknown] = [changedTrait(name, was.traits, is.traits), changedUnknown(was.unknowns, is.unknowns)];
      const differences: Difference[] = [
        ...(changed ? [{ reason: changed }] : []),
        ...(unknown ? [{ reason: unknown, uncertain: true }] : []),
        ...compareSharing(name, was, is),
      ];
      const worst = differences.find(({ uncertain }) => !uncertain) ?? differences[0];
      return worst ? { tests: [test.id], ...worst } : [];
    });
}

const testsById = memoize((suite: Suite) => new Map(testsOf(suite).map((test) => [test.id, test])), new WeakMap());

/** The ids, from before, of the tests that end up in this file. */
function arrivalsAt(outcome: SuiteChange, path: string): string[] {
  return testsOf(outcome.before).flatMap(({ id }) => (pathOfTest(newId(outcome, id)) === path ? id : []));
}

function testsOf(suite: Suite): Test[] {
  return suite.files.flatMap(({ tests }) => tests);
}

function changedTrait(name: string, was: readonly Trait[], is: readonly Trait[]): string | undefined {
  if (was.length === is.length && was.every(({ digest }, index) => digest === is[index]?.digest)) return undefined;
  const [lost, gained] = [without(was, is), without(is, was).filter(({ optional }) => !optional)];
  const onlyIn = (some: readonly Trait[], others: readonly Trait[]) =>
    some.find(({ label }) => others.every((other) => other.label !== label));
  const describe = (trait: Trait | undefined, sentence: (label: string) => string) =>
    trait && (trait.reason ?? `${sentence(trait.label)} ${BY_HAND}`);
  // The labels only choose the message. Added and removed traits are reported before changed ones.
  return (
    describe(onlyIn(lost, gained), (label) => `${name} would lose ${label}.`) ??
    describe(onlyIn(gained, lost), (label) => `${name} would gain ${label}.`) ??
    describe(lost[0] ?? gained[0], (label) => `For ${name}, ${label} would change.`)
  );
}

function without<Item extends { readonly digest: string }>(items: readonly Item[], others: readonly Item[]): Item[] {
  const digests = new Set(others.map(({ digest }) => digest));
  return items.filter(({ digest }) => !digests.has(digest));
}

function sharingComparer(outcome: SuiteChange): (name: string, was: Fingerprint, is: Fingerprint) => Difference[] {
  // Each sequence of tests is digested once, however many tests take part in it.
  const summarise = (rename: (id: string) => string) =>
    memoize((sharing: SharedState) => ({ sharing, digest: digestOf(sharing.tests.map(rename).join("\n")) }));
  const [summariseOld, summariseNew] = [summarise((id) => newId(outcome, id)), summarise((id) => id)];
  const isShared = ({ tests }: SharedState) => tests.length > 1;
  return (name, was, is) => {
    const [old, now] = [was.sharing.filter(isShared).map(summariseOld), is.sharing.filter(isShared).map(summariseNew)];
    return [...without(old, now), ...without(now, old)].map(({ sharing: { label, uncertain } }) => ({
      reason:
        `${name} would share ${label} with other tests than now, or in another order. ` +
        (uncertain ? TRY_A_RUN : "Give each test its own, and it can move."),
      uncertain,
    }));
  };
}

function lostCode({ before, after, touched }: SuiteChange): Objection[] {
  const surviving = [...touched].flatMap((path) => after.unreached(path));
  const digests = new Set(surviving.map(({ digest }) => digest));
  const files = new Map(before.files.map((file) => [file.path, file]));
  return [...touched].flatMap((path) =>
    before
      .unreached(path)
      .filter(({ digest }) => !digests.has(digest))
      .map(({ label }) => ({
        tests: files.get(path)?.tests.map(({ id }) => id) ?? [],
        reason: `${code(path)} would lose ${label}, which no test uses. Remove it, or move the file by hand.`,
      })),
  );
}

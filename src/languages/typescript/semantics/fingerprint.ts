import type { ts } from "ts-morph";
import { digestOf, type Semantics, type Trait } from "../../../engine/facts/fingerprint.js";
import { code, excerpt } from "../../../engine/words.js";
import type { Context } from "../context.js";
import { dependenciesOf, fileWideOf, testWithSetup } from "../discovery/dependencies.js";
import { ancestorsOf, type OutlineItem, outlineOf } from "../discovery/outline.js";
import { bindingsOf } from "../discovery/references.js";
import { snapshotsOf } from "../discovery/snapshots.js";
import { titleOf } from "../discovery/titles.js";
import { tierOfFile } from "../effects/declared-tier.js";
import { perCodebase } from "../resolve/codebase.js";
import { cachesFilledBy } from "../state/caches.js";
import { definesFunctionOrClass } from "../syntax/nodes.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";
import { dependencyGraphFrom, dependencyGraphOf } from "./dependency-graph.js";
import { trait, traitsOfText } from "./file-traits.js";
import { normalizedCodeOf } from "./normalize.js";
import { mentionsOfOwnName, namedTestFiles, pathDependenciesOf, textsIn } from "./path-dependencies.js";

/** All that a test depends on, other than the tests with which it shares something. */
export function semanticsOf(context: Context, test: OutlineItem): Semantics {
  const source = sourceOf(test.node);
  const { items, digest } = dependencyGraphOf(context, testWithSetup(context, test), ancestorsOf(test));
  const snapshots = (snapshotsOf(context, source)?.entries ?? []).filter(({ owners }) => owners.includes(test));
  const texts = [...snapshots.map(({ text }) => text), ...items.flatMap((item) => textsIn(context, item))];
  const traits = [
    ...items.map((item) => traitOfItem(context, item)),
    ...traitsOfText(context, source),
    ...snapshots.map(({ key, text }) => trait(`the snapshot ${code(key ?? "file")}`, text)),
    ...observedNames(items, texts),
    { label: "what its names refer to, or the order in which its set-up runs", digest },
    ...items.flatMap((item) => namedTestFiles(context, item)),
  ];
  const dependencies = items.flatMap((item) => pathDependenciesOf(context, item, source.path));
  return { traits, unknowns: [...mentionsOfOwnName(test, texts), ...dependencies] };
}

const traitOfItem = perCodebase((context: Context, item: OutlineItem): Trait => {
  return { label: labelOf(context, item), digest: normalizedCodeOf(context, item).digest };
});

function labelOf(context: Context, item: OutlineItem): string {
  const { role, call, node, parent } = item;
  if (role === "test") return "its code";
  if (role === "describe") return `the block ${code(titleOf(context, item))}`;
  if (parent?.role === "hook") return labelOf(context, parent);
  if (role === "hook" && call) return `the hook ${quoted(call.expression)}`;
  if (role === "mock" && call)
    return `the mock of ${code(call.arguments[0]?.getText().replace(/.*\/|["'`)]/g, "") ?? "")}`;
  const [binding] = bindingsOf(item);
  return binding ? `the definition of ${code(binding.name)}` : `the statement ${quoted(node)}`;
}

function quoted(node: ts.Node): string {
  return code(excerpt(node.getText().replace(/\n.*/s, "")));
}

/** A function or a class has a `name`. That matters if the test also has the name in a string. */
function observedNames(items: readonly OutlineItem[], texts: readonly string[]): Trait[] {
  const bindings = items.filter(({ node }) => definesFunctionOrClass(node)).flatMap(bindingsOf);
  const names = bindings.map(({ name }) => name);
  const words = names.length > 0 ? texts.join("\n").split(/[^\w$]+/) : [];
  return names.filter((name) => words.includes(name)).map((name) => trait(`the name ${code(name)}`));
}

/** What applies to all tests of a file, as a label by digest. */
export function fileWideTraits(context: Context, source: ScriptSource): Trait[] {
  const hooked = outlineOf(context, source).top.flatMap(({ role, children }) => (role === "hook" ? children : []));
  const items = [...fileWideOf(context, source), ...hooked].map((item) => ({
    label: labelOf(context, item),
    digest: dependencyGraphFrom(context, item).digest,
  }));
  const caches = [...cachesFilledBy(context, outlineOf(context, source).tests)].map(({ name, scope }) =>
    trait(`what ${code(sourceOf(scope).path)} keeps in ${code(name)}`, source.path),
  );
  const tier = tierOfFile(context, source);
  return [...items, ...traitsOfText(context, source), ...caches, ...(tier ? [trait(`the declared tier ${tier}`)] : [])];
}

/** The code and the snapshots of a file that none of its tests needs, apart from imports and exports. */
export function unreachedTraits(context: Context, source: ScriptSource): Trait[] {
  const { items, tests } = outlineOf(context, source);
  const needed = new Set(tests.flatMap((test) => dependenciesOf(context, test)));
  const unreached = items.filter((item) => !needed.has(item) && item.role !== "import" && item.role !== "export");
  const obsolete = (snapshotsOf(context, source)?.entries ?? []).filter(({ owners }) => owners.length === 0);
  return [
    ...unreached.map((item) => ({
      label: labelOf(context, item),
      digest: digestOf(traitOfItem(context, item).digest),
    })),
    ...obsolete.map(({ key, text }) => trait(`the snapshot ${code(key ?? "")}`, text)),
  ];
}

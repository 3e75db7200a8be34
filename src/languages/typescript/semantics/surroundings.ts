import { ts } from "ts-morph";
import { memoize, unique } from "../../../engine/collections.js";
import { digestOf, type Trait } from "../../../engine/facts/fingerprint.js";
import { ancestors, isWithin, join } from "../../../engine/tree/paths.js";
import { code, listed } from "../../../engine/words.js";
import { selectsProjects } from "../config/collectors.js";
import { rivalsOf } from "../config/other-runners.js";
import { type Context, setupOf } from "../context.js";
import { pragmasOf } from "../discovery/comments.js";
import { loadSequence, targetName } from "../discovery/loading.js";
import { isFocused } from "../discovery/titles.js";
import { perCodebase } from "../resolve/codebase.js";
import { isTypeScript } from "../scripts.js";
import { quoted } from "../syntax/nodes.js";
import { sitesIn } from "../syntax/sites.js";
import type { ScriptSource } from "../syntax/source.js";

const BY_RUN = "Run with `--verify run` to find out whether that matters.";

/** Files that act on all that lies below their folder. */
const FOLDER_SETTINGS = ["package.json", ".babelrc", ".babelrc.json", ".babelrc.js", ".swcrc"];

export function trait(label: string, ...parts: readonly string[]): Trait {
  return { label, digest: digestOf(label, ...parts) };
}

/** Holds a test to a path, for a reason that only a real run can dispel. */
export function pin(path: string, fact: string): Trait {
  return { ...trait("its path", path), reason: `${fact} ${BY_RUN}`, uncertain: true };
}

/** What a file's text decides for all its tests, besides its statements. */
export const traitsOfText: (context: Context, source: ScriptSource) => readonly Trait[] = perCodebase(
  (context, source) => {
    const loads = loadSequence(context, source);
    const isStrict = isTypeScript(source.path) || ts.isExternalModule(source.ast);
    return [
      ...pragmasOf(source).map((pragma) =>
        trait(
          `the comment ${code(pragma.replace(/(?<=ImportSource )\S+/, (name) => targetName(context, name, source.ast)))}`,
        ),
      ),
      ...loads.map((name, index) => trait(`what ${code(name)} does as it loads`, String(index))),
      ...(isStrict ? [] : [trait("the sloppy mode of a script")]),
      ...(isFocused(context, source) ? [trait("a `.only` in its file")] : []),
    ];
  },
);

/** What the place of a file decides for its tests. */
export const traitsOfPlace: (context: Context, path: string) => readonly Trait[] = perCodebase((context, path) => {
  const { tree, tsconfigs } = context;
  const collectors = context.collectorsOf(path);
  const settings = collectors.map((collector): Trait => {
    const name = collector.name && isSelective(tree) ? collector.name : "";
    return {
      ...trait(`the settings of ${code(collector.config)}`, name, collector.settingsFor(path)),
      reason: `${code(collector.config)} would run it under other settings there, or not at all. Give both places the same settings, or move it by hand.`,
    };
  });
  const unreadable = context.collectors.flatMap(({ config, unreadable: key, base }): Trait[] => {
    if (key === undefined || !ancestors(path).includes(base)) return [];
    const setting = `${code(key)} in ${code(config)}`;
    return [pin(path, `${setting} cannot be read without running that file, and may depend on where a test lies.`)];
  });
  const readers = setupOf(context, path).flatMap((setup) =>
    sitesIn(setup.ast)
      .filter(({ kind }) => kind === "test-path")
      .map(({ node }) => pin(path, `${code(setup.path)} reads the path of each test file in ${quoted(node)}.`)),
  );
  const rivals = rivalsOf(context, path).map(({ config }) => ({
    ...trait(`the runner of ${code(config)}`),
    reason: `${code(config)} would start or cease to run it too. Keep that tool's tests apart, by folder or by name.`,
  }));
  const covering = tsconfigs.covering(path).map((config) => config.path);
  const configs = unique([...covering, tsconfigs.governing(path)?.path ?? []].flat());
  const compiled: Trait[] = configs.map((config) => ({
    ...trait(`the options of ${code(config)}`, String(covering.includes(config))),
    reason: `It would slip out of or into ${code(config)}. Make its \`include\` and \`exclude\` treat both places alike.`,
  }));
  const emitted = tsconfigs.covering(path).flatMap((config): Trait[] => {
    const root = config.sourceRoot();
    if (root === undefined) return [];
    const reason = `It would leave the folder from which ${code(config.path)} builds, or change that folder. Exclude the tests from that build.`;
    // Under the same label as above, so that a file that slips out of the config is told just that.
    return [{ ...trait(`the options of ${code(config.path)}`, root, String(isWithin(path, root))), reason }];
  });
  const nearest = FOLDER_SETTINGS.flatMap(
    (name) =>
      ancestors(path)
        .map((folder) => join(folder, name))
        .find((file) => tree.has(file)) ?? [],
  );
  return [
    ...settings,
    ...unreadable,
    ...readers,
    ...rivals,
    ...compiled,
    ...emitted,
    trait(`the settings of ${listed(nearest.map(code))}`),
  ];
});

const isSelective = memoize(selectsProjects, new WeakMap());

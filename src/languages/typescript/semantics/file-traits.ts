import { ts } from "ts-morph";
import { unique } from "../../../engine/collections.js";
import { digestOf, type Semantics, type Trait } from "../../../engine/facts/fingerprint.js";
import type { Unknown, UnknownInput } from "../../../engine/facts/unknown.js";
import { ancestors, isWithin } from "../../../engine/tree/paths.js";
import { code, excerpt, listed } from "../../../engine/words.js";
import { type Context, setupOf } from "../context.js";
import { pragmasOf } from "../discovery/comments.js";
import { loadSequence, targetName } from "../discovery/loading.js";
import { otherRunnersOf } from "../discovery/other-runners.js";
import { isFocused } from "../discovery/titles.js";
import { perCodebase } from "../resolve/codebase.js";
import { isTypeScript, nearestFile } from "../scripts.js";
import { pathUsesIn } from "../syntax/path-uses.js";
import type { ScriptSource } from "../syntax/source.js";
import { lineOf, sourceOf } from "../syntax/source.js";

/** Settings files that apply to everything in their folder. */
const FOLDER_SETTINGS = ["package.json", ".babelrc", ".babelrc.json", ".babelrc.js", ".swcrc"];

export function trait(label: string, ...parts: readonly string[]): Trait {
  return { label, digest: digestOf(label, ...parts) };
}

export function unknownAt(node: ts.Node, dependsOn: UnknownInput, value: string): Unknown {
  return { source: { text: excerpt(node.getText()), path: sourceOf(node).path, line: lineOf(node) }, dependsOn, value };
}

/** What applies to all tests of a file, besides its statements: pragmas, loaded modules, strict mode and `.only`. */
export const traitsOfText = perCodebase((context: Context, source: ScriptSource): readonly Trait[] => {
  const pragmas = pragmasOf(source).map((pragma) =>
    pragma.replace(/(?<=ImportSource )\S+/, (name) => targetName(context, name, source.ast)),
  );
  const isStrict = isTypeScript(source.path) || ts.isExternalModule(source.ast);
  return [
    ...pragmas.map((pragma) => trait(`the comment ${code(pragma)}`)),
    ...loadSequence(context, source).map((name, index) => trait(`what ${code(name)} does as it loads`, String(index))),
    ...(isStrict ? [] : [trait("the sloppy mode of a script")]),
    ...(isFocused(context, source) ? [trait("a `.only` in its file")] : []),
  ];
});

/** The settings that apply to a file's tests because of its path. */
export function semanticsOfPlace(context: Context, path: string): Semantics {
  const { tree, tsconfigs } = context;
  const settings = context.configsFor(path).map((config): Trait => {
    const name = config.name && context.selectsProjects() ? config.name : "";
    return {
      ...trait(`the settings of ${code(config.file)}`, name, config.settingsFor(path)),
      reason: `${code(config.file)} would run it under other settings there, or not at all. Give both places the same settings, or move it by hand.`,
    };
  });
  const unreadable = context.configs.flatMap(({ file: config, unreadable: text, base }): Unknown | [] =>
    text !== undefined && ancestors(path).includes(base)
      ? { source: { text, path: config }, dependsOn: "test-path", value: path }
      : [],
  );
  const readers = setupOf(context, path).flatMap((setup) =>
    pathUsesIn(setup.ast)
      .filter(({ kind }) => kind === "test-path")
      .map(({ node }) => unknownAt(node, "test-path", path)),
  );
  const otherRunners = otherRunnersOf(context, path).map(({ file }) => ({
    ...trait(`the runner of ${code(file)}`),
    reason: `${code(file)} would start or stop running it too. Keep that tool's tests apart, by folder or by name.`,
  }));
  const covering = tsconfigs.covering(path).map((config) => config.path);
  const configs = unique([...covering, tsconfigs.effectiveFor(path)?.path ?? []].flat());
  const compiled: Trait[] = configs.map((config) => ({
    ...trait(`the options of ${code(config)}`, String(covering.includes(config))),
    reason: `It would leave or enter ${code(config)}. Make its \`include\` and \`exclude\` treat both places alike.`,
  }));
  const emitted = tsconfigs.covering(path).flatMap((config): Trait[] => {
    const root = config.sourceRoot();
    if (root === undefined) return [];
    const reason = `It would leave the folder from which ${code(config.path)} builds, or change that folder. Exclude the tests from that build.`;
    // It has the same label as above, so that a file that leaves the config gets the message about that.
    return [{ ...trait(`the options of ${code(config.path)}`, root, String(isWithin(path, root))), reason }];
  });
  const nearest = FOLDER_SETTINGS.flatMap((name) => nearestFile(tree, path, [name]) ?? []);
  const folderSettings = trait(`the settings of ${listed(nearest.map(code))}`);
  return {
    traits: [...settings, ...otherRunners, ...compiled, ...emitted, folderSettings],
    unknowns: [...unreadable, ...readers],
  };
}

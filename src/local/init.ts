import { CONFIG_PATH } from "../config/defaults.js";
import { configTemplate, type Suggestion } from "../config/template.js";
import { groupBy, unique } from "../engine/collections.js";
import { UserError } from "../engine/errors.js";
import type { Project } from "../engine/model/language.js";
import { pathOfTest } from "../engine/model/suite.js";
import { TIERS } from "../engine/model/tier.js";
import { projectsOf } from "../engine/projects.js";
import { join } from "../engine/tree/paths.js";
import { textAt } from "../engine/tree/text.js";
import { blobOf, type Tree } from "../engine/tree/tree.js";
import { count, listed } from "../engine/words.js";
import { LANGUAGES } from "../languages/all.js";
import { escapeControls } from "../report/terminal.js";
import { runnerNamed } from "../runners/all.js";
import type { Runner } from "../runners/runner.js";
import { applyChanges } from "../workspace/apply.js";
import { checkCheckout } from "./check.js";
import type { Checkout } from "./open.js";

/** Writes a commented config with suggestions for this project. Returns a one-sentence summary. */
export async function initCheckout(checkout: Checkout): Promise<string> {
  const { tree, configPath } = checkout;
  if (configPath) throw new UserError(`This project has a config already: \`${configPath}\`.`);
  const { tests } = await checkCheckout({ ...checkout, scope: undefined });
  const projects = await projectsOf(tree, LANGUAGES, checkout.config);

  const files = [...groupBy(tests, ({ from }) => pathOfTest(from)).values()];
  const tiers = TIERS.map((tier) => `${tests.filter((test) => test.tier === tier).length} ${tier}`);
  const runners = unique(projects.map(({ runner, root }) => (root ? `${runner} in ${escapeControls(root)}` : runner)));
  const summary = `Found ${listed(runners)}, with ${listed(tiers)} tests in ${count(files.length, "file")}.`;

  const mixed = files.filter((own) => new Set(own.map(({ tier }) => tier)).size > 1).length;
  const suggestions: Suggestion[] = [
    ...(mixed > 0
      ? [{ key: "mixed", value: "split", found: `Here, ${count(mixed, "file mixes", "files mix")} tiers.` } as const]
      : []),
    ...suggestCommand("testCommand", projects, tree),
    ...suggestCommand("formatCommand", projects, tree),
  ];
  const text = configTemplate([summary, "To use a setting below, remove the # before it."], suggestions);
  await applyChanges(checkout, new Map([[CONFIG_PATH, blobOf(text)]]));
  return summary;
}

function suggestCommand(key: keyof Runner["suggestions"], projects: readonly Project[], tree: Tree): Suggestion[] {
  const commands = new Map<string, string>();
  const evidence = new Set<string>();
  for (const { root, runner } of projects) {
    const isPresent = ([name, sign]: [string, RegExp | true]) =>
      [join(root, name), name].some((path) => tree.has(path) && (sign === true || sign.test(textAt(tree, path))));
    for (const { command, signs } of runnerNamed(runner).suggestions[key]) {
      const [name] = Object.entries(signs).find(isPresent) ?? [];
      if (name === undefined || commands.has(runner)) continue;
      commands.set(runner, command);
      evidence.add(name);
    }
  }
  const hasOneRunner = new Set(projects.map(({ runner }) => runner)).size === 1;
  const value = hasOneRunner ? [...commands.values()][0] : Object.fromEntries(commands);
  return commands.size > 0 ? [{ key, value, found: `This one is suggested by ${listed([...evidence])}.` }] : [];
}

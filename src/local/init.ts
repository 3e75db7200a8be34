import { CONFIG_PATH } from "../config/defaults.js";
import { configTemplate, type Suggestion } from "../config/template.js";
import { groupBy, unique } from "../engine/collections.js";
import { UserError } from "../engine/errors.js";
import type { Project, Runner } from "../engine/model/language.js";
import { pathOfTest } from "../engine/model/suite.js";
import { TIERS } from "../engine/model/tier.js";
import { projectsOf } from "../engine/projects.js";
import { join } from "../engine/tree/paths.js";
import { readText } from "../engine/tree/text.js";
import { blobOf, type Tree } from "../engine/tree/tree.js";
import { count, listed } from "../engine/words.js";
import { LANGUAGES } from "../languages/all.js";
import { inert } from "../report/terminal.js";
import { applyChanges } from "../workspace/apply.js";
import { checkCheckout } from "./check.js";
import type { Checkout } from "./open.js";

interface Tool {
  readonly command: string;
  readonly runners: readonly Runner[];
  /** The files that show it to be in use, each with what must stand in it. */
  readonly signs: Readonly<Record<string, RegExp>>;
}

const ANY = /^/;
const NODE: readonly Runner[] = ["vitest", "jest"];

const FORMATTERS: readonly Tool[] = [
  { command: "black", runners: ["pytest"], signs: { "pyproject.toml": /^\[tool\.black\]/m } },
  {
    command: "ruff format",
    runners: ["pytest"],
    signs: { "pyproject.toml": /^\[tool\.ruff/m, "ruff.toml": ANY, ".ruff.toml": ANY },
  },
  { command: "prettier --write", runners: NODE, signs: { "package.json": /"prettier"\s*:/ } },
  { command: "biome format --write", runners: NODE, signs: { "biome.json": ANY, "biome.jsonc": ANY } },
];

const LAUNCHERS: readonly Tool[] = [
  { command: "uv run pytest", runners: ["pytest"], signs: { "uv.lock": ANY } },
  {
    command: "node --experimental-vm-modules node_modules/jest/bin/jest.js",
    runners: ["jest"],
    signs: { "package.json": /--experimental-vm-modules/ },
  },
];

/** Writes a commented config from what the project shows. Returns what was found, as a sentence. */
export async function initCheckout(checkout: Checkout): Promise<string> {
  const { tree, configPath } = checkout;
  if (configPath) throw new UserError(`This project has a config already: \`${configPath}\`.`);
  const { tests } = await checkCheckout({ ...checkout, scope: undefined });
  const projects = await projectsOf(tree, LANGUAGES);

  const files = [...groupBy(tests, ({ from }) => pathOfTest(from)).values()];
  const tiers = TIERS.map((tier) => `${tests.filter((test) => test.tier === tier).length} ${tier}`);
  const runners = unique(projects.map(({ runner, root }) => (root ? `${runner} in ${inert(root)}` : runner)));
  const summary = `Found ${listed(runners)}, with ${listed(tiers)} tests in ${count(files.length, "file")}.`;

  const mixed = files.filter((own) => new Set(own.map(({ tier }) => tier)).size > 1).length;
  const suggestions: Suggestion[] = [
    ...(mixed > 0
      ? [{ key: "mixed", value: "split", found: `Here, ${count(mixed, "file mixes", "files mix")} tiers.` } as const]
      : []),
    ...suggested("testCommand", LAUNCHERS, projects, tree),
    ...suggested("formatCommand", FORMATTERS, projects, tree),
  ];
  const text = configTemplate([summary, "To use a setting below, remove the # before it."], suggestions);
  await applyChanges(checkout, new Map([[CONFIG_PATH, blobOf(text)]]));
  return summary;
}

function suggested(
  key: Suggestion["key"],
  tools: readonly Tool[],
  projects: readonly Project[],
  tree: Tree,
): Suggestion[] {
  const commands = new Map<Runner, string>();
  const evidence = new Set<string>();
  for (const { root, runner } of projects) {
    for (const { command, runners, signs } of tools) {
      const shows = ([name, sign]: [string, RegExp]) =>
        [join(root, name), name].some((path) => {
          const blob = tree.get(path);
          return blob && (sign === ANY || sign.test(readText(blob).text));
        });
      const [name] = (runners.includes(runner) && !commands.has(runner) && Object.entries(signs).find(shows)) || [];
      if (!name) continue;
      commands.set(runner, command);
      evidence.add(name);
    }
  }
  const isAlone = new Set(projects.map(({ runner }) => runner)).size === 1;
  const value = isAlone ? [...commands.values()][0] : Object.fromEntries(commands);
  return commands.size > 0 ? [{ key, value, found: `This one is suggested by ${listed([...evidence])}.` }] : [];
}

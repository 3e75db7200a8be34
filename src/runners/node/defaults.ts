// What is the same for all runners of JavaScript and TypeScript.
import { ancestors, join } from "../../engine/tree/paths.js";
import type { Tree } from "../../engine/tree/tree.js";
import type { ConfigOptions } from "../../languages/typescript/runner.js";
import type { ParsedArguments } from "../arguments.js";
import type { Installer, SuggestedCommand } from "../runner.js";

export const TEST_FILES = /\.([cm]?[jt]s|[jt]sx)$/;

export const FORMATTERS: readonly SuggestedCommand[] = [
  { command: "prettier --write", signs: { "package.json": /"prettier"\s*:/ } },
  { command: "biome format --write", signs: { "biome.json": true, "biome.jsonc": true } },
];

export function installer(tree: Tree, root: string): Installer {
  const nearest = (name: string) => [root, ...ancestors(root)].find((folder) => tree.has(join(folder, name)));
  const [pnpm, npm] = [nearest("pnpm-lock.yaml"), nearest("package-lock.json")];
  if (pnpm !== undefined) return { folder: pnpm, commands: [["pnpm", "install", "--frozen-lockfile"]] };
  const folder = npm ?? nearest("package.json") ?? root;
  return { folder, commands: [["npm", npm === undefined ? "install" : "ci", "--no-audit", "--no-fund"]] };
}

/** Reads `--config`, and the options that have the names of these settings. */
export function configOptions({ values }: ParsedArguments, settings: readonly string[]): ConfigOptions {
  const overrides = settings.flatMap((key) => {
    const [value] = values(new RegExp(`^--${key}$`));
    return value === undefined ? [] : [[key, value]];
  });
  return { file: values(/^(-c|--config)$/)[0], overrides: Object.fromEntries(overrides) };
}

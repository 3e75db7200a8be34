import { ancestors, folderOf, isWithin, join, nameOf } from "../../../engine/tree/paths.js";
import { textAt } from "../../../engine/tree/text.js";
import type { Tree } from "../../../engine/tree/tree.js";
import type { Home, NodeRunner } from "../homes.js";
import { manifestIn, scriptsOf } from "../manifest.js";
import type { Codebase } from "../resolve/codebase.js";
import type { Collector } from "./collector.js";
import { jestCollectors, jestConfigIn } from "./jest.js";
import { vitestCollectors, vitestConfigIn } from "./vitest.js";

/** One way in which a runner is started. */
interface Start {
  readonly runner: NodeRunner;
  readonly config?: string | undefined;
  readonly flags?: Readonly<Record<string, string>>;
}

/** The flags that stand for a setting on which the choice of files depends. */
const FLAGS = { vitest: ["dir", "root"], jest: ["rootDir", "roots", "testMatch", "testRegex"] };

/** Every set of settings under which a test of `home` can run: its own, and those of the projects around it. */
export function readCollectors(code: Codebase, home: Home, homes: readonly Home[]): Collector[] {
  const around = homes.filter(({ root }) => isWithin(home.root, root)).reverse();
  return around.flatMap(({ root, runner }) => {
    const starts = new Map(startsIn(code.tree, { root, runner }).map((start) => [JSON.stringify(start), start]));
    return [...starts.values()].flatMap(({ runner, config, flags }) => {
      if (runner === "jest") return jestCollectors(code, root, config ?? jestConfigIn(code, root), flags);
      const nearest = [root, ...ancestors(root)].map((folder) => vitestConfigIn(code, folder)).find(Boolean);
      return vitestCollectors(code, root, config ?? nearest, flags);
    });
  });
}

function startsIn(tree: Tree, { root, runner }: Home): Start[] {
  const commands = scriptsOf(manifestIn(tree, root)).flatMap((script) => script.split(/&&|\|\||[;|]/));
  const scripted = commands.flatMap((command): Start[] => {
    const [, name, args = ""] = /(?:^|[\s/])(vitest|jest)(?:\.m?js)?(\s.*|$)/.exec(command) ?? [];
    if (name !== "vitest" && name !== "jest") return [];
    const flag = (key: string) => new RegExp(`\\s--?(?:${key})[= ]+["']?([^\\s"']+)`).exec(args)?.[1];
    const config = flag("config|c");
    const flags = FLAGS[name].flatMap((key) => (flag(key) === undefined ? [] : [[key, flag(key)]]));
    return [{ runner: name, config: config && join(root, config), flags: Object.fromEntries(flags) }];
  });
  // A second config, such as `vitest.e2e.config.ts`, can also be named where we do not look.
  const others = [...tree.keys()].sort().flatMap((path): Start[] => {
    const isOther =
      folderOf(path) === root && /^(vitest|jest)\.(config[.-]\w+|[\w-]+\.config)\.[cm]?[jt]s$/.test(nameOf(path));
    return isOther && !/base|shared|common/.test(nameOf(path))
      ? [{ runner: nameOf(path).startsWith("jest") ? "jest" : "vitest", config: path, flags: {} }]
      : [];
  });
  const isAlwaysNamed = scripted.length > 0 && scripted.every(({ config }) => config !== undefined);
  return [...(isAlwaysNamed ? [] : [{ runner, flags: {} }]), ...scripted, ...others];
}

/** Whether a script or a workflow runs only some projects, so that it matters to which a test belongs. */
export function selectsProjects(tree: Tree): boolean {
  return [...tree.keys()].some(
    (path) =>
      /(^|\/)(package\.json|Makefile)$|^\.[\w-]+(\/.*)?\.ya?ml$/.test(path) &&
      /--(project|selectProjects|ignoreProjects)\b/.test(textAt(tree, path)),
  );
}

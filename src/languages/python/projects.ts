import { unique } from "../../engine/collections.js";
import type { FactStore } from "../../engine/facts/store.js";
import { ancestors, folderOf, isWithin, nameOf, segments } from "../../engine/tree/paths.js";
import type { Tree } from "../../engine/tree/tree.js";
import { Session } from "./discovery/session.js";
import { readSettings, SETTINGS_FILES, settingsTable } from "./discovery/settings.js";
import { ProjectFiles } from "./resolve/files.js";
import { Program } from "./resolve/program.js";

const PACKAGING = new Set(["pyproject.toml", "setup.py", "setup.cfg"]);
const SAMPLE_FOLDER = /^(examples?|docs?|samples?|templates?|_?vendor(ed)?|third_party|site-packages|\..*|.*\{\{.*)$/;

export interface PythonProject {
  readonly root: string;
  /** What pytest would find in a tree. The parser has to be loaded. */
  session(tree: Tree, store: FactStore): Session;
}

/** Whether the path leads through a folder of samples or of other people's code, which is not ours to sort. */
export function isSample(path: string): boolean {
  return segments(path).some((name) => SAMPLE_FOLDER.test(name));
}

/** Each folder with pytest settings is a project, and so is a package that no such folder lies above. */
export function pythonProjects(tree: Tree, evenUntested = false): PythonProject[] {
  const markers = [...tree.keys()].filter((path) => SETTINGS_FILES.has(nameOf(path)) || PACKAGING.has(nameOf(path)));
  const isData = (folder: string) =>
    isSample(folder) || segments(folderOf(folder)).some((name) => /^tests?$/.test(name));
  const candidates = markers.filter((path) => !isData(folderOf(path)));
  const configured = new Set(candidates.map(folderOf).filter((folder) => settingsTable(tree, folder)));
  const packaged = candidates
    .filter((path) => PACKAGING.has(nameOf(path)) && !ancestors(path).some((folder) => configured.has(folder)))
    .map(folderOf);
  const roots = unique(["", ...configured, ...packaged]).sort();
  return roots.flatMap((root) => {
    const settings = readSettings(tree, root);
    const nested = roots.filter((other) => other !== root && isWithin(other, root));
    const files = new ProjectFiles(tree, settings, nested);
    if (!files.paths.some((path) => evenUntested || files.isNamedAsTest(path))) return [];
    const session = (current: Tree, store: FactStore) => new Session(new Program(files.in(current)), store);
    return { root, session };
  });
}

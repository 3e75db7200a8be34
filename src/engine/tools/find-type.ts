import { UserError } from "../errors.js";
import type { Project, Suite } from "../model/language.js";
import type { TypeName } from "../model/language-tools.js";
import { CODE_EXTENSION } from "../tree/paths.js";
import type { Tree } from "../tree/tree.js";
import { code, listed } from "../words.js";

export interface FoundType {
  readonly project: Project;
  readonly suite: Suite;
  readonly type: TypeName;
}

/** The one class or interface that `Name`, `package.module.Name` or `path::Name` refers to. */
export async function findType(tree: Tree, projects: readonly Project[], symbol: string): Promise<FoundType> {
  const [, where = "", name] = /^(?:(.*?)(?:::|[:#.]))?([\p{L}_$][\p{L}\d_$]*)$/u.exec(symbol.trim()) ?? [];
  if (!name) throw new UserError(`${code(symbol)} is not a type name. Use \`Name\`, or \`path::Name\`.`);
  const named: FoundType[] = [];
  for (const project of projects) {
    const suite = project.read(tree);
    for (const path of (await suite.toolbox()).definersOf(name)) named.push({ project, suite, type: { path, name } });
  }

  // The user may name a package that re-exports the type, instead of the module that defines it.
  const place = asFolders(where);
  const at = named.filter(({ type }) => asFolders(type.path).endsWith(place));
  const candidates = at.length > 0 ? at : named.filter(({ type }) => asFolders(type.path).includes(place));
  const [found] = candidates;
  if (found && candidates.every(({ type }) => type.path === found.type.path)) return found;
  const spelled = (all: readonly FoundType[]) => listed(all.map(({ type }) => code(`${type.path}::${name}`)));
  if (found) throw new UserError(`${code(symbol)} is ambiguous: there are ${spelled(candidates)}. Name one of them.`);
  const hint = named.length > 0 ? ` It has ${spelled(named)}.` : "";
  throw new UserError(`The project has no class or interface ${code(symbol)}.${hint}`);
}

/** `/a/b/` for `a.b`, `./a/b.py` and `a\b.ts`. */
function asFolders(place: string): string {
  const words = place.replace(CODE_EXTENSION, "").split(/[./\\]+/);
  return ["", ...words.filter(Boolean), ""].join("/");
}

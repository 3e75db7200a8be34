import { lazy, memoize } from "../../../engine/collections.js";
import type { Trait } from "../../../engine/model/fingerprint.js";
import { tierMeantBy } from "../../../engine/planning/places.js";
import { ancestors, folderOf, nameOf, relative, segments } from "../../../engine/tree/paths.js";
import { code } from "../../../engine/words.js";
import { stemOf } from "../program/import-paths.js";
import type { Located } from "../program/program.js";
import type { Case } from "../pytest/cases.js";
import type { Session } from "../pytest/session.js";
import { dottedText } from "../syntax/expressions.js";
import { enclosing, type Node } from "../syntax/node.js";
import { textOf } from "../syntax/source.js";
import { locationFrom } from "./locations.js";
import { mentionsIn, useOfName } from "./mentions.js";
import type { Symbols } from "./symbols.js";

/** How the objects that stand for a running test are called in fixtures and hooks. */
const TEST_OBJECT = String.raw`(^|\.)(request|node|item|pyfuncitem|metafunc|definition|collector)\.`;
const READS_PATH = new RegExp(
  `${TEST_OBJECT}(path|fspath|module|nodeid|location|parent|listchain|listnames|reportinfo)$`,
);
const READS_NAME = new RegExp(`${TEST_OBJECT}(name|originalname|cls|instance)$|\\._testMethodName$|^self\\.id$`);
const READS_KEYWORDS = new RegExp(`${TEST_OBJECT}keywords$`);
const READS_STACK = /^(inspect\.(stack|currentframe|getfile|getsourcefile)|sys\._getframe)$/;

type Dependence = (test: Case) => Trait | undefined;

/**
 * How code depends on where it lies, or on where the test lies that it runs for. What it makes of that cannot be
 * seen, so the place itself goes into the fingerprint.
 */
export function whereabouts(session: Session, symbols: Symbols): (part: Located) => readonly Dependence[] {
  const { paths, files } = session.program;
  const testsByName = lazy(() => new Map(session.paths().map((path) => [nameOf(path), path])));
  const foldersWithResources = lazy(() => {
    const resources = [...files.tree.keys()].filter((path) => !path.endsWith(".py"));
    // A resource counts for the folder in which it lies, and for those above, up to a tier's.
    return new Set(
      resources.flatMap((path) => takeThrough(ancestors(path), (folder) => !!tierMeantBy(nameOf(folder)))),
    );
  });

  const find = ({ module, node }: Located): Dependence[] => {
    const { path, source } = module;
    const { globals, attributes, strings } = mentionsIn(node);
    const found: Dependence[] = [];
    const depends = (at: Node, what: string, place: (test: Case) => string) => {
      const where = `${code(textOf(source, at).slice(0, 60))} in line ${source.lineAt(at.start)} of ${code(path)}`;
      found.push((test) => (place(test) ? unseen(what, where, place(test)) : undefined));
    };

    for (const name of globals) {
      const use = name.text === "__name__" ? useOfName(name) : undefined;
      if (name.text === "__file__" && !locationFrom(name)) depends(name, "its file's path", () => path);
      else if (use === "module" || /^__(package|spec)__$/.test(name.text))
        depends(name, "its module's name", () => paths.nameOf(path));
      else if (use === "resources" && foldersWithResources().has(folderOf(path))) {
        depends(name, "the files beside its module", () => `/${folderOf(path)}`);
      }
    }
    for (const attribute of attributes) {
      const text = dottedText(attribute);
      if (READS_PATH.test(text) || READS_STACK.test(text))
        depends(attribute, "the test's path", (test) => test.module.path);
      if (READS_NAME.test(text) || text.endsWith(".nodeid"))
        depends(attribute, "the test's name", (test) => test.names.join());
      if (READS_KEYWORDS.test(text)) {
        const words = strings.map((string) => textOf(source, string).slice(1, -1));
        const names = (test: Case) => [...segments(relative(files.settings.root, test.module.path)), ...test.names];
        depends(attribute, "the names of the test's folders", (test) =>
          words.filter((word) => names(test).includes(word)).join(),
        );
      }
    }
    const stem = nameOf(stemOf(path));
    for (const string of strings) {
      const text = textOf(source, string);
      if (text.includes("PYTEST_CURRENT_TEST")) depends(string, "the test's path", (test) => test.id);
      if (isMessage(string)) continue;
      for (const [, folder, name = ""] of text.matchAll(/([/\\])?(\w+)\\?\.py\b/g)) {
        const other = testsByName().get(`${name}.py`);
        if (other)
          depends(string, `the path of ${code(`${name}.py`)}`, () => (folder || other !== path ? other : name));
      }
      const namesItself =
        files.isNamedAsTest(path) &&
        text.includes(stem) &&
        new RegExp(`(?<!\\w)${stem.replace(/\W/g, ".")}(?!\\w|\\\\?\\.py)`).test(text);
      if (namesItself && !symbols.namedBy(module, text.slice(1, -1)))
        depends(string, "its module's name", () => paths.nameOf(path));
    }
    return found;
  };

  const byModule = memoize((module: Located["module"]) => memoize((node: Node) => find({ module, node })));
  return ({ module, node }) => byModule(module)(node);
}

function unseen(what: string, where: string, place: string): Trait {
  const reason = `A test depends on ${what}, through ${where}. Run with \`--verify run\` to find out whether the change matters.`;
  return { label: what, digest: `${what} ${place}`, reason, unseen: true };
}

/** The reason of a skip, or the message of an assertion, is for people alone. */
function isMessage(string: Node): boolean {
  const assertion = enclosing(string, "assert_statement");
  return (
    string.parent?.children[0]?.text === "reason" ||
    (!!assertion?.children[1] && string.start >= assertion.children[1].start)
  );
}

function takeThrough<Item>(items: readonly Item[], isLast: (item: Item) => boolean): readonly Item[] {
  const last = items.findIndex(isLast);
  return last < 0 ? items : items.slice(0, last + 1);
}

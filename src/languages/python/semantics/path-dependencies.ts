import { lazy, memoize } from "../../../engine/collections.js";
import type { Trait } from "../../../engine/facts/fingerprint.js";
import { nameOf, relative, segments } from "../../../engine/tree/paths.js";
import { code } from "../../../engine/words.js";
import type { PythonTest } from "../discovery/cases.js";
import type { Session } from "../discovery/session.js";
import { stemOf } from "../resolve/import-paths.js";
import type { ModuleNode } from "../resolve/program.js";
import { enclosing, type Node } from "../syntax/node.js";
import { textOf } from "../syntax/source.js";
import { lookupBy, readingOf, wordsSoughtIn } from "./introspection.js";
import { locationFrom } from "./locations.js";
import { mentionsIn, useOfName } from "./mentions.js";
import { isMereFile } from "./mere-file.js";
import { resourceFinder } from "./resources.js";
import type { Symbols } from "./symbols.js";

/** Gets the test, and all the code that it runs. */
type Dependence = (test: PythonTest, parts: readonly ModuleNode[]) => Trait | undefined;

/**
 * How code depends on where it lies, or on where the test lies that it runs for. What it makes of that cannot be
 * seen, so the place itself goes into the fingerprint.
 */
export function whereabouts(session: Session, symbols: Symbols): (part: ModuleNode) => readonly Dependence[] {
  const { paths, files } = session.program;
  const testsByName = lazy(() => new Map(session.paths().map((path) => [nameOf(path), path])));
  const resourcesNamed = resourceFinder(files.tree);

  const find = ({ module, node }: ModuleNode): Dependence[] => {
    const { path, source } = module;
    const { globals, attributes, strings } = mentionsIn(node);
    const found: Dependence[] = [];
    const depends = (at: Node, what: string, placeOf: (test: PythonTest, parts: readonly ModuleNode[]) => string) => {
      found.push((test, parts) => {
        const place = placeOf(test, parts);
        if (!place) return undefined;
        const where = `${code(textOf(source, at).replace(/\s+/g, " ").slice(0, 60))} in line ${source.lineAt(at.start)} of ${code(path)}`;
        return uncertain(what, where, place);
      });
    };

    for (const name of globals) {
      const use = name.text === "__name__" ? useOfName(name) : undefined;
      const isBareFile = name.text === "__file__" && !locationFrom(name);
      if (use === "resources" || (isBareFile && isMereFile(session.program, module, name))) {
        depends(name, "the files beside its module", (_, parts) => resourcesNamed(path, parts).join());
      } else if (isBareFile) depends(name, "its file's path", () => path);
      else if (use === "module" || /^__(package|spec|loader)__$/.test(name.text))
        depends(name, "its module's name or place", () => `${paths.nameOf(path)} ${path}`);
    }
    for (const attribute of attributes) {
      const reading = lookupBy(attribute) ? undefined : readingOf(attribute);
      const sought = reading === "path" || reading === "id" ? wordsSoughtIn(attribute) : undefined;
      if (sought) {
        const text = (test: PythonTest) => `/${reading === "id" ? test.id : test.module.path}`;
        // The code may compare whole folder names, or ignore letter case.
        const findings = (test: PythonTest, word: string) =>
          [word, `/${word}/`].flatMap((part) =>
            [text(test), text(test).toLowerCase()].map((whole) => whole.includes(part)),
          );
        depends(attribute, "words in the test's path", (test) => sought.map((word) => findings(test, word)).join());
        continue;
      }
      if (reading && attribute.children[1]?.text === "module")
        depends(attribute, "all that the test's module holds", ({ module }) =>
          [...module.source.scope.bindings.keys()].join(),
        );
      if (reading === "path" || reading === "id") depends(attribute, "the test's path", (test) => test.module.path);
      if (reading === "name" || reading === "id") depends(attribute, "the test's name", (test) => test.names.join());
      if (reading === "keywords") {
        const words = strings.map((string) => textOf(source, string).slice(1, -1));
        const names = (test: PythonTest) => [
          ...segments(relative(files.settings.root, test.module.path)),
          ...test.names,
        ];
        depends(attribute, "the names of the test's folders", (test) =>
          words.filter((word) => names(test).includes(word)).join(),
        );
      }
    }
    const stem = nameOf(stemOf(path));
    for (const string of strings) {
      const text = textOf(source, string);
      if (text.includes("PYTEST_CURRENT_TEST")) depends(string, "the test's path", (test) => test.id);
      if (!(text.includes(".py") || text.includes(stem)) || isMessage(string)) continue;
      for (const [, folder, name = ""] of text.matchAll(/([/\\])?(\w+)\\?\.py\b/g)) {
        const other = testsByName().get(`${name}.py`);
        if (other)
          depends(string, `the path of ${code(`${name}.py`)}`, () => (folder || other !== path ? other : name));
      }
      for (const ending of endingsSoughtBy(string, text))
        depends(string, "how its file's name ends", () => (stem.endsWith(ending) ? ending : ""));
      if (files.isNamedAsTest(path) && spellsModule(text, path) && !symbols.namedBy(module, text.slice(1, -1)))
        depends(string, "its module's name", () => paths.nameOf(path));
    }
    return found;
  };

  const byModule = memoize((module: ModuleNode["module"]) => memoize((node: Node) => find({ module, node })));
  return ({ module, node }) => byModule(module)(node);
}

function uncertain(what: string, where: string, place: string): Trait {
  const reason = `A test depends on ${what}, through ${where}. Run with \`--verify run\` to find out whether the change matters.`;
  return { label: what, digest: `${what} ${place}`, reason, uncertain: true };
}

/** Whether the text has the name of the module at `path`, as an expected `repr` or log line does. */
export function spellsModule(text: string, path: string): boolean {
  const stem = nameOf(stemOf(path));
  return text.includes(stem) && new RegExp(`(?<!\\w)${stem.replace(/\W/g, ".")}(?!\\w|\\\\?\\.py)`).test(text);
}

/** The end of a file's name that a pattern or an assertion looks for, as `.*debug\.py` does in a traceback. */
function endingsSoughtBy(string: Node, text: string): string[] {
  const isAsserted = enclosing(string, "assert_statement") !== undefined;
  return [...text.matchAll(/(?<![\w/])(?<=([*+]\??)?)(\w+)\??\\?\.py/g)].flatMap(([, wildcard, ending = ""]) =>
    wildcard || isAsserted ? ending : [],
  );
}

/** The reason of a skip, or the message of an assertion, is for people alone. */
function isMessage(string: Node): boolean {
  const assertion = enclosing(string, "assert_statement");
  return (
    string.parent?.children[0]?.text === "reason" ||
    (!!assertion?.children[1] && string.start >= assertion.children[1].start)
  );
}

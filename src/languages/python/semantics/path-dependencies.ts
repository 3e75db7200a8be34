import { lazy } from "../../../engine/collections.js";
import type { Unknown, UnknownInput, UnknownSource } from "../../../engine/facts/unknown.js";
import { nameOf, relative, segments } from "../../../engine/tree/paths.js";
import { excerpt } from "../../../engine/words.js";
import type { PythonTest } from "../discovery/cases.js";
import type { Session } from "../discovery/session.js";
import { stemOf } from "../resolve/import-paths.js";
import { type ModuleNode, memoizeByNode } from "../resolve/program.js";
import { stringValue } from "../syntax/expressions.js";
import { enclosing, type Node } from "../syntax/node.js";
import { textOf } from "../syntax/source.js";
import { moduleAttributeAt, propertyReadBy, wordsSearchedIn } from "./introspection.js";
import { mentionsIn, useOfName } from "./mentions.js";
import { acceptsAnyFile, resourceFinder } from "./nearby-files.js";
import { pathBuiltFrom } from "./path-expressions.js";
import type { Symbols } from "./symbols.js";

/** Gives the unknowns that a piece of code makes for one test. `parts` is all the code that the test runs. */
type PathDependency = (test: PythonTest, parts: readonly ModuleNode[]) => Unknown | [];

/** An input, with its value for a test. An empty value means that the test does not depend on it. */
type Input = readonly [UnknownInput, (test: PythonTest, parts: readonly ModuleNode[]) => string];

/** Finds the code that reads its own path or name, or the running test's. What it does with that is not understood. */
export function pathDependencyFinder(session: Session, symbols: Symbols): (part: ModuleNode) => PathDependency[] {
  const { paths, files } = session.program;
  const testsByName = lazy(() => new Map(session.paths().map((path) => [nameOf(path), path])));
  const resourcesNamed = resourceFinder(files.tree);

  function inputsOfName({ module, node: name }: ModuleNode): Input[] {
    const { path } = module;
    const use = name.text === "__name__" ? useOfName(name) : undefined;
    const isBareFile = name.text === "__file__" && !pathBuiltFrom(name);
    if (use === "resources" || (isBareFile && acceptsAnyFile(session.program, module, name))) {
      return [["nearby-files", (_, parts) => resourcesNamed(path, parts).join()]];
    }
    if (isBareFile) return [["own-path", () => path]];
    const isModule = use === "module" || /^__(package|spec|loader)__$/.test(name.text);
    return isModule ? [["own-module-name", () => `${paths.nameOf(path)} ${path}`]] : [];
  }

  function inputsOfAttribute(attribute: Node, strings: readonly Node[]): Input[] {
    const property = moduleAttributeAt(attribute) ? undefined : propertyReadBy(attribute);
    if (!property) return [];
    if (property === "keywords") {
      const words = strings.map(stringValue);
      const names = (test: PythonTest) => [...segments(relative(files.settings.root, test.module.path)), ...test.names];
      return [["test-folder", (test) => words.filter((word) => word && names(test).includes(word)).join()]];
    }
    const searched = property === "name" ? undefined : wordsSearchedIn(attribute);
    if (searched) return [["test-path", (test) => matchesOf(searched, property === "id" ? test.id : test.module.path)]];

    const inputs: Input[] = [];
    if (attribute.children[1]?.text === "module")
      inputs.push(["test-module-contents", ({ module }) => [...module.source.scope.bindings.keys()].join()]);
    if (property !== "name") inputs.push(["test-path", (test) => test.module.path]);
    if (property !== "path") inputs.push(["test-name", (test) => test.names.join()]);
    return inputs;
  }

  function inputsOfString({ module, node: string }: ModuleNode): Input[] {
    const { path, source } = module;
    const [text, stem] = [textOf(source, string), nameOf(stemOf(path))];
    const inputs: Input[] = text.includes("PYTEST_CURRENT_TEST") ? [["test-path", (test) => test.id]] : [];
    if (!(text.includes(".py") || text.includes(stem)) || isMessage(string)) return inputs;
    for (const [, folder, name = ""] of text.matchAll(/([/\\])?(\w+)\\?\.py\b/g)) {
      const named = testsByName().get(`${name}.py`);
      if (named === path) inputs.push(["own-path", () => (folder ? path : name)]);
      else if (named) inputs.push(["other-test-path", () => named]);
    }
    for (const ending of endingsSearchedBy(string, text))
      if (stem.endsWith(ending)) inputs.push(["own-name-ending", () => ending]);
    if (files.isNamedAsTest(path) && containsModuleName(text, path) && !symbols.namedBy(module, text.slice(1, -1)))
      inputs.push(["own-module-name", () => paths.nameOf(path)]);
    return inputs;
  }

  return memoizeByNode(({ module, node: code }) => {
    const { globals, attributes, strings } = mentionsIn(code);
    const at = (node: Node, inputs: readonly Input[]): PathDependency[] =>
      inputs.map(([dependsOn, valueFor]) => (test, parts) => {
        const value = valueFor(test, parts);
        return value ? { source: sourceOfUnknown({ module, node }), dependsOn, value } : [];
      });
    return [
      ...globals.flatMap((node) => at(node, inputsOfName({ module, node }))),
      ...attributes.flatMap((node) => at(node, inputsOfAttribute(node, strings))),
      ...strings.flatMap((node) => at(node, inputsOfString({ module, node }))),
    ];
  });
}

export function sourceOfUnknown({ module: { path, source }, node }: ModuleNode): UnknownSource {
  return { text: excerpt(textOf(source, node)), path, line: source.lineAt(node.start) };
}

/** Whether the path has each word, in every way that code may look: as any part or a whole folder, in either case. */
function matchesOf(words: readonly string[], path: string): string {
  const texts = [`/${path}`, `/${path.toLowerCase()}`];
  return words
    .map((word) => [word, ...texts.flatMap((text) => [text.includes(word), text.includes(`/${word}/`)])])
    .join();
}

/** Whether the text has the name of the module at `path`, as an expected `repr` or log line does. */
export function containsModuleName(text: string, path: string): boolean {
  const stem = nameOf(stemOf(path));
  return text.includes(stem) && new RegExp(`(?<!\\w)${stem.replace(/\W/g, ".")}(?!\\w|\\\\?\\.py)`).test(text);
}

/** The end of a file's name that a pattern or an assertion looks for, as `.*debug\.py` does in a traceback. */
function endingsSearchedBy(string: Node, text: string): string[] {
  const isAsserted = enclosing(string, "assert_statement") !== undefined;
  return [...text.matchAll(/(?<![\w/])(?<=([*+]\??)?)(\w+)\??\\?\.py/g)].flatMap(([, wildcard, ending = ""]) =>
    wildcard || isAsserted ? ending : [],
  );
}

/** The reason of a skip, or the message of an assertion, is only shown to people. */
function isMessage(string: Node): boolean {
  const message = enclosing(string, "assert_statement")?.children[1];
  return string.parent?.children[0]?.text === "reason" || (!!message && string.start >= message.start);
}

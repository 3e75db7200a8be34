import { append, lazy } from "../collections.js";
import { textAt } from "../tree/text.js";
import type { Tree } from "../tree/tree.js";

const FAKE = /^_*(?:Fake|Stub|InMemory|Dummy|Mock|Spy|Recording)(?=[A-Z])|(?<=.)(?:Fake|Stub|Double)$/;
const FAKES_PATH = /(^|\/)_*(fakes?|stubs|doubles)([/._-])/;

/** Whether the name of a class in test code, or its path, says that it is a fake. */
export function isNamedAsFake(name: string, path: string): boolean {
  return FAKE.test(name) || (FAKES_PATH.test(path) && !/^_*Test/.test(name));
}

/** The possible names of the contract of a fake such as `FakeMailer`, the most likely first. */
export function contractNamesFor(fake: string): string[] {
  if (!FAKE.test(fake)) return [];
  const name = fake.replace(FAKE, "");
  const suffixed = ["", "Protocol", "Port", "Interface", "ABC", "Base"].map((suffix) => name + suffix);
  return [...suffixed, ...["I", "Abstract", "Base"].map((prefix) => prefix + name)];
}

/** A fake with less than a third of the methods of a contract that only matches its name is partial on purpose. */
export function implementsEnoughMethods(methods: readonly { name: string }[], members: readonly string[]): boolean {
  const shared = methods.filter(({ name }) => members.includes(name)).length;
  return shared > 0 && shared * 3 >= methods.length;
}

/**
 * Finds the declarations of a name in these files. Parsing them all would cost more than the rest of the check, so
 * `pattern` picks the candidates from the text, with the name as its first group, and `read` confirms each.
 */
export function declarationFinder<Declaration>(
  tree: Tree,
  paths: () => readonly string[],
  pattern: RegExp,
  read: (path: string, name: string) => Declaration | undefined,
): (name: string) => Declaration[] {
  const candidates = lazy(() => {
    const index = new Map<string, string[]>();
    for (const path of paths())
      for (const [, name = ""] of textAt(tree, path).matchAll(pattern)) append(index, name, path);
    return index;
  });
  return (name) => [...new Set(candidates().get(name))].flatMap((path) => read(path, name) ?? []);
}

import { append, lazy, memoize } from "../../../engine/collections.js";
import type { Fake } from "../../../engine/facts/quality.js";
import { contractNamesFor, isNamedAsFake, resembles } from "../../../engine/rules/fake-names.js";
import { readText } from "../../../engine/tree/text.js";
import { code } from "../../../engine/words.js";
import { lineageOf, membersOf } from "../resolve/classes.js";
import { definitionOf, type Module, type ModuleNode, type Program } from "../resolve/program.js";
import { basesOf, bodyOf, decoratorsOf, isDocstring, nameOfDefinition, undecorated } from "../syntax/definitions.js";
import { child, descendants, type Node } from "../syntax/node.js";
import { type Contract, contractAt, type Method, methodAt, slotsOf } from "./contracts.js";
import { attributeName, nodesIn, quoteOf, spellingOf } from "./reading.js";

export function fakeFinder(program: Program): (module: Module) => Fake[] {
  /** Found by their text, since to parse all production code would cost more than the rest of the check. */
  const homes = lazy(() => {
    const index = new Map<string, string[]>();
    for (const path of program.files.paths) {
      const blob = program.files.isNamedAsTest(path) ? undefined : program.files.tree.get(path);
      for (const [, name = ""] of blob ? readText(blob).text.matchAll(/^class (\w+)/gm) : []) append(index, name, path);
    }
    return index;
  });
  const contractNamed = memoize((name: string): Contract | undefined => {
    const [path, other] = homes().get(name) ?? [];
    const module = path && !other ? program.module(path) : undefined;
    const definition = module && definitionOf(program.member(module, name));
    return definition && contractAt(program, definition);
  });

  /** A class that the fake's own file has or imports outranks one that is found by a search. */
  function namesakeOf({ module, node }: ModuleNode): Contract | undefined {
    for (const name of contractNamesFor(nameOfDefinition(node))) {
      const near = definitionOf(program.member(module, name));
      if (near) return near.node.type === "class_definition" ? contractAt(program, near) : undefined;
      if (homes().has(name)) return contractNamed(name);
    }
    return undefined;
  }

  function fakeAt(fake: ModuleNode): Fake[] {
    const name = nameOfDefinition(fake.node);
    const lineage = lineageOf(program, fake);
    const own = lineage.classes.filter(
      (owner) => owner.module.isTestSide && !(owner !== fake && contractAt(program, owner)),
    );
    const members = membersOf({ classes: own });
    if (members.has("__getattr__") || !lineage.foreign.every((base) => /^(abc|typing|typing_extensions)\./.test(base)))
      return [];
    const parent = lineage.classes.find((owner) => !own.includes(owner));
    const contract = parent ? contractAt(program, parent) : namesakeOf(fake);
    const required = contract
      ? contract.methods.filter(({ isRequired }) => isRequired).map((method) => method.name)
      : [];
    if (!contract || required.length === 0 || (!parent && !resembles(required, members))) return [];

    const fields = new Set(
      own.flatMap(({ node }) => nodesIn(node, "assignment").map((store) => attributeName(child(store, "left")))),
    );
    // A Protocol's subclass inherits those of its methods that have a body.
    const isOwed = (method: Method) => method.isRequired && (!parent || contract.kind === "ABC" || isStub(method.node));
    const missing = contract.methods.filter(
      (method) => isOwed(method) && !members.has(method.name) && !fields.has(method.name),
    );
    const misfits = contract.methods.flatMap((wanted) => {
      const binding = members.get(wanted.name);
      const method = binding && methodAt(binding);
      const difference = method && wanted.isRequired && differenceBetween(wanted, method);
      return method && difference ? { ...quoteOf(method, method.name), difference } : [];
    });
    return [
      {
        ...quoteOf(fake, name),
        contract: nameOfDefinition(contract.node),
        missing: missing.map((method) => method.name),
        misfits,
      },
    ];
  }

  return (module) => {
    const classes = module.source.root.children.map(undecorated).filter(({ type }) => type === "class_definition");
    const fakes = classes.filter((node) => isNamedAsFake(nameOfDefinition(node), module.path));
    const bases = new Set(
      fakes.length > 0
        ? descendants(module.source.root, "class_definition")
            .flatMap(basesOf)
            .map(({ text }) => text)
        : [],
    );
    // A base of other fakes leaves methods to them.
    return fakes.flatMap((node) =>
      fakeAt({ module, node }).map((fake) => (bases.has(fake.text) ? { ...fake, missing: [] } : fake)),
    );
  };
}

function isStub(definition: Node): boolean {
  const isFiller = (statement: Node) =>
    isDocstring(statement) ||
    statement.type === "pass_statement" ||
    (statement.type === "raise_statement" && spellingOf(statement).includes("NotImplementedError")) ||
    statement.children[0]?.type === "ellipsis";
  return bodyOf(definition).every(isFiller);
}

/** How the method would fail a caller who goes by the contract, as a clause. */
function differenceBetween(wanted: Method, method: Method): string | undefined {
  const isPlain = ({ node }: Method) =>
    decoratorsOf(node).every((decorator) => /method$|^override$/.test(attributeName(decorator) || decorator.text));
  if (!isPlain(wanted) || !isPlain(method)) return undefined;
  const mayDefer =
    /Awaitable|Coroutine|Future|Async/.test([wanted, method].map(resultType).join()) ||
    nodesIn(method.node, "yield").length > 0;
  if (wanted.isAsync !== method.isAsync && !mayDefer) return wanted.isAsync ? "is not async" : "is async";

  const [asked, offered] = [slotsOf(wanted), slotsOf(method)];
  const takes = (passing: string) => offered.some((slot) => slot.passing === passing);
  const positional = offered.filter(({ passing }) => passing === "position" || passing === "either");
  const filled = new Set<string>();
  for (const [index, { name, passing, isOptional }] of asked.entries()) {
    if (passing === "*" || passing === "**") return undefined;
    const slot = passing === "keyword" ? offered.find((other) => other.name === name) : positional[index];
    if (!slot && ((takes("**") && (passing === "keyword" || isOptional)) || (takes("*") && passing !== "keyword")))
      continue;
    if (!slot)
      return offered.some((other) => other.name === name)
        ? `takes ${code(name)} in another place`
        : `lacks the parameter ${code(name)}`;
    const isRenamed =
      passing === "either" && !name.startsWith("_") && slot.name.replace(/^_+/, "") !== name && slot.name !== "_";
    if (isRenamed) return `has the parameter ${code(slot.name)} in the place of ${code(name)}`;
    if (isOptional && !slot.isOptional) return `has no default for ${code(name)}`;
    filled.add(slot.name);
  }
  const extra = offered.find(({ name, isOptional }) => !isOptional && !filled.has(name));
  return extra && `needs the further parameter ${code(extra.name)}`;
}

function resultType({ node }: Method): string {
  const type = child(node, "return_type");
  return type ? spellingOf(type) : "";
}

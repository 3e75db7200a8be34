import { code } from "../../../engine/words.js";
import { lineageOf, membersOf } from "../resolve/classes.js";
import type { ModuleNode, Program } from "../resolve/program.js";
import { basesOf, decoratorsOf, definitionBoundBy, nameOfDefinition, parametersOf } from "../syntax/definitions.js";
import {
  argumentsOf,
  assignedValue,
  calleeName,
  dottedParts,
  dottedText,
  keywordArgument,
} from "../syntax/expressions.js";
import { child, isGlobal, type Node } from "../syntax/node.js";
import type { Claim } from "./claims.js";
import { argumentsFor, hasSplat, signatureOf } from "./frames.js";
import { attributeName, behind, isLiteral, nodesIn, spellingOf } from "./reading.js";

const IMPLIED: Readonly<Record<string, string>> = { true: "True", false: "False", "is None": "None" };
const EMPTY: Readonly<Record<string, string>> = { list: "list()", dict: "dictionary()" };
const RECORD = /^(dataclasses\.dataclass|attrs?\.(s|define|frozen|mutable|dataclass))$/;
const PLAIN_BASE = /^(typing\.NamedTuple|pydantic\.BaseModel|msgspec\.Struct)$/;

/** The parts of the standard library that know nothing of a project. Left out is all that could look at one. */
const SELF_CONTAINED = new RegExp(
  "^(builtins\\.(?!open|eval|exec|compile|__|globals|locals|vars|dir|input|print)|os\\.path\\.(join|basename|dirname|splitext)$" +
    "|pathlib\\.Pure|pytest\\.(approx|raises)$|(json|math|re|collections|itertools|functools|operator|datetime|decimal" +
    "|fractions|string|textwrap|base64|hashlib|uuid|statistics|heapq|bisect|copy|struct|urllib\\.parse)\\.)",
);

/** The default that a claim repeats, if the test does nothing but make the object and read it. */
export function repeatedDefault(
  program: Program,
  { module, node: test }: ModuleNode,
  claim: Claim,
): string | undefined {
  const isEquality = claim.relation === "==" || claim.relation === "is";
  const read = claim.operands.find((operand) => !isLiteral(operand));
  const other = claim.operands.find((operand) => operand !== read);
  const expected = isEquality ? other && isLiteral(other) && spellingOf(other) : IMPLIED[claim.relation];
  if (!read || !expected) return undefined;
  const call = behind(child(read, "object") ?? read);
  if (!onlyReads(test, call)) return undefined;
  if (call.type !== "call") return constantDefault(program, { module, node: read }, expected);
  if (call === behind(read) || hasSplat(call)) return undefined;
  const definition = program.definition(module, child(call, "function"));
  if (definition?.node.type !== "class_definition" || definition.module.isTestSide) return undefined;
  const name = attributeName(read);
  const isRepeated = defaultOf(program, definition, name, call) === expected;
  return isRepeated ? `the declared default of ${code(`${nameOfDefinition(definition.node)}.${name}`)}` : undefined;
}

/** `DEFAULT_RETRIES` or `Settings.retries`. Other constants, and enums, may be pinned because others rely on them. */
function constantDefault(program: Program, { module, node }: ModuleNode, expected: string): string | undefined {
  const name = dottedText(node);
  const owner = program.definition(module, child(node, "object"));
  const target = /DEFAULT[^.]*$/.test(name) ? program.resolve(module, node) : undefined;
  const isRecord =
    owner?.node.type === "class_definition" && decoratorsOf(owner.node).length > 0 && basesOf(owner.node).length === 0;
  const binding = isRecord
    ? membersOf({ classes: [owner] }).get(attributeName(node))
    : target?.kind === "symbol" && { module: target.module, node: target.binding };
  const value = binding && !binding.module.isTestSide ? assignedValue(binding.node) : undefined;
  return value && spellingOf(value) === expected ? `the declared default ${code(name)}` : undefined;
}

/** Whether the test has no call but this one and assertions, and sets no attribute. */
function onlyReads(test: Node, call: Node): boolean {
  const isIdle = (other: Node) => spellingOf(other) === spellingOf(call) || calleeName(other).startsWith("assert");
  const stores = nodesIn(test, "assignment").filter((node) => child(node, "left")?.type !== "identifier");
  const takesFixtures = signatureOf(test).names.length > 0;
  return nodesIn(child(test, "body") ?? test, "call").every(isIdle) && stores.length === 0 && !takesFixtures;
}

/** How the value is spelled that the field has if the call gives it none. */
function defaultOf(program: Program, definition: ModuleNode, name: string, call: Node): string | undefined {
  const lineage = lineageOf(program, definition);
  const members = membersOf(lineage);
  if (!lineage.foreign.every((base) => PLAIN_BASE.test(base))) return undefined;
  const isLogic = ([member, { node }]: [string, ModuleNode]) =>
    /post_init|^__(new|getattribute|setattr)__$/.test(member) ||
    decoratorsOf(definitionBoundBy(node) ?? node).some((decorator) => /validator|default/.test(spellingOf(decorator)));
  if ([...members].some(isLogic)) return undefined;
  const initializer = definitionBoundBy(members.get("__init__")?.node);
  if (initializer) return members.has(name) ? undefined : parameterDefault(initializer, name, call);

  const isRecord = decoratorsOf(definition.node).every((decorator) =>
    RECORD.test(program.externalName(definition.module, child(decorator, "function") ?? decorator)),
  );
  const fields = [...members].flatMap(([field, { node }]) => (child(node.parent, "type") ? field : []));
  const value = assignedValue(members.get(name)?.node);
  if (!isRecord || !value || argumentsFor(call, fields).has(name)) return undefined;
  if (!/^(field|Field|ib)$/.test(calleeName(value))) return spellingOf(value);
  const [given, factory] = [
    keywordArgument(value, "default") ?? argumentsOf(value)[0],
    keywordArgument(value, "default_factory"),
  ];
  return factory ? EMPTY[factory.text] : given && spellingOf(given);
}

/** For an `__init__` that only stores its parameters. */
function parameterDefault(initializer: Node, name: string, call: Node): string | undefined {
  const statements = child(initializer, "body")?.children.flatMap(({ children }) => children.slice(0, 1)) ?? [];
  const stores = statements.filter(({ type }) => type !== "string");
  const isPlain = (store: Node) => store.type === "assignment" && nodesIn(store, "call").length === 0;
  const source = child(
    stores.findLast((store) => attributeName(child(store, "left")) === name),
    "right",
  );
  if (!source || !stores.every(isPlain) || argumentsFor(call, signatureOf(initializer).names).has(source.text))
    return undefined;
  const fallback = parametersOf(initializer).find((parameter) => parameter.name.text === source.text)?.fallback;
  return fallback && spellingOf(fallback);
}

/** Whether the test computes something, and takes all that it uses from the standard library. */
export function triesOnlyStandardLibrary(program: Program, { module, node: test }: ModuleNode): boolean {
  const body = child(test, "body");
  if (!body || decoratorsOf(test).length > 0 || signatureOf(test).names.some((name) => name !== "tmp_path"))
    return false;
  const isStandard = (name: Node) => {
    if (name.text === "self")
      return /^assert(Equal|NotEqual|True|False|In|NotIn|Is\w*|Raises)$/.test(attributeName(name.parent));
    if (!isGlobal(name) && !name.scope?.bindings.get(name.text)?.some((at) => module.source.importAt.has(at)))
      return true;
    let whole = name;
    while (whole.parent?.type === "attribute" && dottedParts(whole.parent)) whole = whole.parent;
    return SELF_CONTAINED.test(program.externalName(module, whole) + (name.binds ? "." : ""));
  };
  const computes =
    nodesIn(body, "call").some((call) => !calleeName(call).startsWith("assert")) ||
    nodesIn(body, "binary_operator").length > 0;
  const definesCode = nodesIn(body, "class_definition").length + nodesIn(body, "function_definition").length > 0;
  return computes && !definesCode && nodesIn(body, "identifier").every((name) => !name.scope || isStandard(name));
}

import type { ModuleNode } from "../../resolve/program.js";
import type { CallArguments, DataValue, ExternalValue, InstanceValue, PyValue, VariableMap } from "./value.js";
import { hashOf } from "./value-hash.js";

export const UNKNOWN_TEXT = "\0";
export const NO_VARIABLES: VariableMap = new Map();
export const UNKNOWN: PyValue = { kind: "unknown" };
/** A patched value, or the result of a mock. It may be anything, even `None`. */
export const MOCK: PyValue = { kind: "mock" };
/** A double that is known to be an object, so that `storage or Disk()` keeps it. */
export const MOCK_OBJECT: PyValue = { kind: "mock", truth: true };
export const DATA: DataValue = { kind: "data", type: "any", items: [] };
export const NONE: DataValue = { ...DATA, type: "None", truth: false };
export const STRING: DataValue = { ...DATA, type: "str" };
export const UNKNOWN_ARGUMENTS: CallArguments = { positional: [], keywords: NO_VARIABLES, open: true };

const TRUE: DataValue = { ...DATA, type: "bool", truth: true };
const FALSE: DataValue = { ...TRUE, truth: false };
const ZERO: DataValue = { ...DATA, type: "int", truth: false };
const NOT_ZERO: DataValue = { ...ZERO, truth: true };
/** An instance of a library class, other than a container. */
const CONSTRUCTED = /^(?!collections\.|decimal\.).*\.([A-Z]\w*|object)\(\)$/;
const MAX_OPTIONS = 8;
const MAX_TEXT = 200;
const MAX_ITEMS = 32;
const MAX_ENTRIES = 128;
const MAX_SIZE = 500;

export function boolean(truth: boolean | undefined): DataValue {
  return truth === undefined ? DATA : truth ? TRUE : FALSE;
}

export function integer(truth: boolean): DataValue {
  return truth ? NOT_ZERO : ZERO;
}

export function string(text: string): DataValue {
  const known = text.length > MAX_TEXT ? text.slice(0, MAX_TEXT) + UNKNOWN_TEXT : text;
  const truth = text === UNKNOWN_TEXT ? undefined : text !== "";
  return { kind: "data", type: "str", items: DATA.items, text: known, truth };
}

export function sequence(items: readonly PyValue[]): DataValue {
  if (items.length > MAX_ITEMS) return { ...container(items), type: "list", truth: true };
  return { kind: "data", type: "list", items: bounded(items), exact: true, truth: items.length > 0 };
}

export function dictionary(entries: VariableMap): DataValue {
  const { items } = container([...entries.values()]);
  const known = entries.size > MAX_ENTRIES ? undefined : entries;
  return { kind: "data", type: "dict", items, entries: known, truth: entries.size > 0 };
}

/** A container with such items, in any number and order. */
export function container(items: readonly PyValue[]): DataValue {
  return items.length === 0 ? DATA : { kind: "data", type: "any", items: bounded(optionsOf(union(items))) };
}

/** Nesting would let a value double with each line, so a part that has grown too large becomes unknown. */
export function bounded(items: readonly PyValue[]): readonly PyValue[] {
  const isTooLarge = (item: PyValue) => sizeOf(item) > MAX_SIZE;
  return items.some(isTooLarge) ? items.map((item) => (isTooLarge(item) ? UNKNOWN : item)) : items;
}

function sizeOf(value: PyValue): number {
  const parts = value.kind === "union" ? value.options : "items" in value ? value.items : undefined;
  return parts?.length ? parts.reduce((sum, part) => sum + sizeOf(part), 1) : 1;
}

export function withFieldSet({ code, fields, definedIn }: InstanceValue, name: string, value: PyValue): InstanceValue {
  return { kind: "instance", code, fields: new Map(fields).set(name, value), definedIn };
}

export function external(name: string, items: readonly PyValue[] = DATA.items): ExternalValue {
  return { kind: "external", name, items: bounded(items) };
}

export function argumentList(...positional: readonly PyValue[]): CallArguments {
  return { positional, keywords: NO_VARIABLES };
}

export function allArguments({ positional, keywords }: CallArguments): readonly PyValue[] {
  return keywords.size === 0 ? positional : [...positional, ...keywords.values()];
}

/** A value that is one of these. If there are too many, built-in data loses its details first. */
export function union(values: readonly PyValue[]): PyValue {
  const first = values[0] ?? DATA;
  if (values.every((value) => value === first)) return first;

  let options = distinct(values);
  if (options.length > MAX_OPTIONS) options = distinct(options.map((value) => (isPlain(value) ? DATA : value)));
  if (options.length > MAX_OPTIONS) options = distinct([...options.slice(0, MAX_OPTIONS - 1), UNKNOWN]);
  return options.length > 1 ? { kind: "union", options } : (options[0] ?? first);
}

function distinct(values: readonly PyValue[]): PyValue[] {
  const found = new Map<number, PyValue>();
  for (const value of values) for (const option of optionsOf(value)) found.set(hashOf(option).digest, option);
  return [...found.values()];
}

export function optionsOf(value: PyValue): readonly PyValue[] {
  return value.kind === "union" ? value.options : [value];
}

/** Whether it and everything in it is built-in data. */
export function isPlain(value: PyValue): boolean {
  return value.kind === "data" && value.items.every(isPlain);
}

export function truthOf(value: PyValue): boolean | undefined {
  if (value.kind === "data" || value.kind === "mock") return value.truth;
  if (value.kind === "union") return commonAnswer(value.options.map(truthOf));
  if (value.kind === "external") return CONSTRUCTED.test(value.name) || undefined;
  return value.kind === "unknown" ? undefined : true;
}

export function commonAnswer(answers: readonly (boolean | undefined)[]): boolean | undefined {
  return answers.every((answer) => answer === answers[0]) ? answers[0] : undefined;
}

/** A string's text, or a path's, as far as it is known. */
export function textIn(value: PyValue | undefined): string {
  if (value?.kind === "data") return value.text ?? UNKNOWN_TEXT;
  if (value?.kind !== "external") return UNKNOWN_TEXT;
  if (value.name === "sys.executable") return "python";
  if (value.name === "os.devnull") return "/dev/null";
  const isPath = /^(pathlib\.Path|os\.path\.(join|abspath)|os\.fspath|shutil\.which)\(\)$/.test(value.name);
  return (isPath && value.items.map(textIn).join("/")) || UNKNOWN_TEXT;
}

/** The text of a string that is known in full. */
export function literalIn(value: PyValue | undefined): string | undefined {
  return value?.kind === "data" && !value.text?.includes(UNKNOWN_TEXT) ? value.text : undefined;
}

export function locationKey({ module, node }: ModuleNode): string {
  return `${module.path}@${node.start}`;
}

import type { ModuleNode } from "../../resolve/program.js";
import type { Arguments, Data, External, Instance, Value, Variables } from "./value.js";
import { stampOf } from "./value-hash.js";

export const GAP = "\0";
export const NO_VARIABLES: Variables = new Map();
export const UNKNOWN: Value = { kind: "unknown" };
/** What a patch puts in place, or a double gives. It may be anything, also `None`. */
export const MOCK: Value = { kind: "mock" };
/** A double that is known to be an object, so that `storage or Disk()` keeps it. */
export const DOUBLE: Value = { kind: "mock", truth: true };
export const DATA: Data = { kind: "data", type: "any", items: [] };
export const NONE: Data = { ...DATA, type: "None", truth: false };
export const STRING: Data = { ...DATA, type: "str" };
export const UNKNOWN_ARGUMENTS: Arguments = { positional: [], keywords: NO_VARIABLES, open: true };

const TRUE: Data = { ...DATA, type: "bool", truth: true };
const FALSE: Data = { ...TRUE, truth: false };
const ZERO: Data = { ...DATA, type: "int", truth: false };
const NOT_ZERO: Data = { ...ZERO, truth: true };
/** An instance of a class from outside, other than a container. */
const CONSTRUCTED = /^(?!collections\.|decimal\.).*\.([A-Z]\w*|object)\(\)$/;
const MAX_OPTIONS = 8;
const MAX_TEXT = 200;
const MAX_ITEMS = 32;
const MAX_ENTRIES = 128;
const MAX_WEIGHT = 500;

export function boolean(truth: boolean | undefined): Data {
  return truth === undefined ? DATA : truth ? TRUE : FALSE;
}

export function integer(truth: boolean): Data {
  return truth ? NOT_ZERO : ZERO;
}

export function string(text: string): Data {
  const known = text.length > MAX_TEXT ? text.slice(0, MAX_TEXT) + GAP : text;
  return { kind: "data", type: "str", items: DATA.items, text: known, truth: text === GAP ? undefined : text !== "" };
}

export function sequence(items: readonly Value[]): Data {
  if (items.length > MAX_ITEMS) return { ...container(items), type: "list", truth: true };
  return { kind: "data", type: "list", items: bounded(items), exact: true, truth: items.length > 0 };
}

export function dictionary(entries: Variables): Data {
  const { items } = container([...entries.values()]);
  const known = entries.size > MAX_ENTRIES ? undefined : entries;
  return { kind: "data", type: "dict", items, entries: known, truth: entries.size > 0 };
}

/** Something that holds such items, in any number and order. */
export function container(items: readonly Value[]): Data {
  return items.length === 0 ? DATA : { kind: "data", type: "any", items: bounded(optionsOf(union(items))) };
}

/** Nesting would let a value double with each line, so a part that has grown too large becomes unknown. */
export function bounded(items: readonly Value[]): readonly Value[] {
  const isHeavy = (item: Value) => weightOf(item) > MAX_WEIGHT;
  return items.some(isHeavy) ? items.map((item) => (isHeavy(item) ? UNKNOWN : item)) : items;
}

function weightOf(value: Value): number {
  const parts = value.kind === "union" ? value.options : "items" in value ? value.items : undefined;
  return parts?.length ? parts.reduce((sum, part) => sum + weightOf(part), 1) : 1;
}

export function withFieldSet({ code, fields, home }: Instance, name: string, value: Value): Instance {
  return { kind: "instance", code, fields: new Map(fields).set(name, value), home };
}

export function external(name: string, items: readonly Value[] = DATA.items): External {
  return { kind: "external", name, items: bounded(items) };
}

export function given(...positional: readonly Value[]): Arguments {
  return { positional, keywords: NO_VARIABLES };
}

export function allOf({ positional, keywords }: Arguments): readonly Value[] {
  return keywords.size === 0 ? positional : [...positional, ...keywords.values()];
}

/** One of these. Of too many, plain data lose their details first. */
export function union(values: readonly Value[]): Value {
  const first = values[0] ?? DATA;
  if (values.every((value) => value === first)) return first;

  let options = distinct(values);
  if (options.length > MAX_OPTIONS) options = distinct(options.map((value) => (isPlain(value) ? DATA : value)));
  if (options.length > MAX_OPTIONS) options = distinct([...options.slice(0, MAX_OPTIONS - 1), UNKNOWN]);
  return options.length > 1 ? { kind: "union", options } : (options[0] ?? first);
}

function distinct(values: readonly Value[]): Value[] {
  const found = new Map<number, Value>();
  for (const value of values) for (const option of optionsOf(value)) found.set(stampOf(option).digest, option);
  return [...found.values()];
}

export function optionsOf(value: Value): readonly Value[] {
  return value.kind === "union" ? value.options : [value];
}

/** Whether it is built-in data through and through. */
export function isPlain(value: Value): boolean {
  return value.kind === "data" && value.items.every(isPlain);
}

export function truthOf(value: Value): boolean | undefined {
  if (value.kind === "data" || value.kind === "mock") return value.truth;
  if (value.kind === "union") return agreed(value.options.map(truthOf));
  if (value.kind === "external") return CONSTRUCTED.test(value.name) || undefined;
  return value.kind === "unknown" ? undefined : true;
}

export function agreed(answers: readonly (boolean | undefined)[]): boolean | undefined {
  return answers.every((answer) => answer === answers[0]) ? answers[0] : undefined;
}

/** A string's text, or a path's, as far as it is known. */
export function textIn(value: Value | undefined): string {
  if (value?.kind === "data") return value.text ?? GAP;
  if (value?.kind !== "external") return GAP;
  if (value.name === "sys.executable") return "python";
  if (value.name === "os.devnull") return "/dev/null";
  const isPath = /^(pathlib\.Path|os\.path\.(join|abspath)|os\.fspath|shutil\.which)\(\)$/.test(value.name);
  return (isPath && value.items.map(textIn).join("/")) || GAP;
}

/** The text of a string that is known in full. */
export function literalIn(value: Value | undefined): string | undefined {
  return value?.kind === "data" && !value.text?.includes(GAP) ? value.text : undefined;
}

export function placeOf({ module, node }: ModuleNode): string {
  return `${module.path}@${node.start}`;
}

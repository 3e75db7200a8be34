import type { Located } from "../../program/program.js";

/** What is known of a Python value. Values never change: to set a field is to make a new value. */
export type Value =
  | { readonly kind: "unknown" }
  /** A test double, with which nothing real happens. */
  | { readonly kind: "mock" }
  | { readonly kind: "module"; readonly path: string }
  | { readonly kind: "class"; readonly code: Located }
  | { readonly kind: "union"; readonly options: readonly Value[] }
  | Data
  | External
  | Callable
  | Instance;

/** A value of a built-in type. */
export interface Data {
  readonly kind: "data";
  readonly type: "None" | "bool" | "int" | "str" | "list" | "dict" | "any";
  readonly truth?: boolean | undefined;
  /** A string's text, with `GAP` for each part that is not known. */
  readonly text?: string | undefined;
  /** What it contains. Only if `exact` are these all of its items, in order. */
  readonly items: readonly Value[];
  readonly exact?: boolean;
  /** A dictionary's items, if all their keys are known. */
  readonly entries?: Variables | undefined;
}

/** Something from outside the project, named by the way to it: `pathlib.Path().read_text`. */
export interface External {
  readonly kind: "external";
  readonly name: string;
  /** The arguments that it was made from. */
  readonly items: readonly Value[];
  /** The fixture that it comes from. */
  readonly origin?: string | undefined;
  /** The production module whose variable it is. */
  readonly home?: string | undefined;
}

export interface Callable {
  readonly kind: "function";
  readonly code: Located;
  /** The variables of enclosing functions that it reads. */
  readonly captured: Variables;
  /** A method's `self` or `cls`. */
  readonly receiver?: Value | undefined;
}

export interface Instance {
  readonly kind: "instance";
  /** Its class. */
  readonly code: Located;
  readonly fields: Variables;
  /** The production module whose variable it is. */
  readonly home?: string | undefined;
}

export type Variables = ReadonlyMap<string, Value>;

export interface Arguments {
  readonly positional: readonly Value[];
  readonly keywords: Variables;
  /** Whether there may be more, so that a parameter's default says nothing. */
  readonly open?: boolean;
}

export const GAP = "\0";
export const NO_VARIABLES: Variables = new Map();
export const UNKNOWN: Value = { kind: "unknown" };
export const MOCK: Value = { kind: "mock" };
export const DATA: Data = { kind: "data", type: "any", items: [] };
export const NONE: Data = { ...DATA, type: "None", truth: false };
export const STRING: Data = { ...DATA, type: "str" };
export const UNKNOWN_ARGUMENTS: Arguments = { positional: [], keywords: NO_VARIABLES, open: true };

const TRUE: Data = { ...DATA, type: "bool", truth: true };
const FALSE: Data = { ...TRUE, truth: false };
const MAX_OPTIONS = 8;
const MAX_TEXT = 200;
const MAX_ITEMS = 32;

export function boolean(truth: boolean | undefined): Data {
  return truth === undefined ? DATA : truth ? TRUE : FALSE;
}

export function string(text: string): Data {
  const known = text.length > MAX_TEXT ? text.slice(0, MAX_TEXT) + GAP : text;
  return { kind: "data", type: "str", items: DATA.items, text: known, truth: text === GAP ? undefined : text !== "" };
}

export function sequence(items: readonly Value[]): Data {
  if (items.length > MAX_ITEMS) return { ...container(items), type: "list", truth: true };
  return { kind: "data", type: "list", items, exact: true, truth: items.length > 0 };
}

export function dictionary(entries: Variables): Data {
  return { ...container([...entries.values()]), type: "dict", entries, truth: entries.size > 0 };
}

/** Something that holds such items, in any number and order. */
export function container(items: readonly Value[]): Data {
  return items.length === 0 ? DATA : { ...DATA, items: optionsOf(union(items)) };
}

export function external(name: string, items: readonly Value[] = DATA.items): External {
  return { kind: "external", name, items };
}

export function given(...positional: readonly Value[]): Arguments {
  return { positional, keywords: NO_VARIABLES };
}

export function allOf({ positional, keywords }: Arguments): readonly Value[] {
  return keywords.size === 0 ? positional : [...positional, ...keywords.values()];
}

/** One of these. Of too many, plain data lose their details first. */
export function union(values: readonly Value[]): Value {
  const [first = DATA] = values;
  if (values.every((value) => value === first)) return first;
  const distinct = (all: readonly Value[]) => [...new Map(all.map((value) => [digestOf(value), value])).values()];
  let options = distinct(values.flatMap(optionsOf));
  if (options.length > MAX_OPTIONS) options = distinct(options.map((value) => (isPlain(value) ? DATA : value)));
  if (options.length > MAX_OPTIONS) options = distinct([...options.slice(0, MAX_OPTIONS - 1), UNKNOWN]);
  return options.length > 1 ? { kind: "union", options } : (options[0] ?? first);
}

export function optionsOf(value: Value): readonly Value[] {
  return value.kind === "union" ? value.options : [value];
}

/** Whether it is built-in data through and through. */
export function isPlain(value: Value): boolean {
  return value.kind === "data" && value.items.every(isPlain);
}

export function truthOf(value: Value): boolean | undefined {
  if (value.kind === "data") return value.truth;
  if (value.kind === "union") return agreed(value.options.map(truthOf));
  if (value.kind === "external") return /^(pathlib|io)\.\w+\(\)$/.test(value.name) || undefined;
  return value.kind === "unknown" || value.kind === "mock" ? undefined : true;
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

const digests = new WeakMap<Value, string>();

/** A short text that is the same for equal values. */
export function digestOf(value: Value): string {
  let digest = digests.get(value);
  if (digest === undefined) {
    digest = hash(describe(value));
    digests.set(value, digest);
  }
  return digest;
}

export function digestOfAll(variables: Variables): string {
  let text = "";
  for (const [name, value] of variables) text += `${name}=${digestOf(value)},`;
  return text;
}

export function placeOf({ module, node }: Located): string {
  return `${module.path}@${node.start}`;
}

function describe(value: Value): string {
  switch (value.kind) {
    case "unknown":
    case "mock":
      return value.kind;
    case "module":
      return value.path;
    case "class":
      return placeOf(value.code);
    case "union":
      return `|${value.options.map(digestOf)}`;
    case "data":
      return `${value.type} ${value.truth} ${value.exact} ${value.items.map(digestOf)} ${value.entries && digestOfAll(value.entries)} ${value.text}`;
    case "external":
      return `${value.name} ${value.origin} ${value.home} ${value.items.map(digestOf)}`;
    case "function":
      return `${placeOf(value.code)} ${value.receiver && digestOf(value.receiver)} ${digestOfAll(value.captured)}`;
    case "instance":
      return `${placeOf(value.code)}() ${value.home} ${digestOfAll(value.fields)}`;
  }
}

/** 64 bits from two multiplicative hashes. For texts this short, a call into `node:crypto` costs many times more. */
function hash(text: string): string {
  let a = 0x811c9dc5;
  let b = text.length;
  for (let at = 0; at < text.length; at++) {
    a = Math.imul(a ^ text.charCodeAt(at), 0x01000193);
    b = Math.imul(b + text.charCodeAt(at), 0x9e3779b1) ^ (b >>> 15);
  }
  return String.fromCharCode(a & 0xffff, a >>> 16, b & 0xffff, b >>> 16);
}

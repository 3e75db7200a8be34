import type { ModuleNode } from "../../resolve/program.js";

/** What is known of a Python value. Values never change: to set a field is to make a new value. */
export type PyValue = Hashable &
  (
    | { readonly kind: "unknown" }
    /** A test double, with which nothing real happens. */
    | { readonly kind: "mock"; readonly truth?: true }
    | { readonly kind: "module"; readonly path: string }
    | { readonly kind: "class"; readonly code: ModuleNode }
    | { readonly kind: "union"; readonly options: readonly PyValue[] }
    | DataValue
    | ExternalValue
    | FunctionValue
    | InstanceValue
  );

/** Room for a value's digest. A WeakMap with keys this short-lived would take a third of the interpreter's time. */
interface Hashable {
  hash?: ValueHash;
}

export interface ValueHash {
  /** A copy inherits the stamp of its original, which is not its own. */
  readonly of: PyValue;
  /** The same for equal values. */
  readonly digest: number;
  readonly holdsTestCode: boolean;
}

/** A value of a built-in type. */
export interface DataValue {
  readonly kind: "data";
  readonly type: "None" | "bool" | "int" | "str" | "list" | "dict" | "any";
  readonly truth?: boolean | undefined;
  /** A string's text, with `GAP` for each part that is not known. */
  readonly text?: string | undefined;
  /** What it contains. Only if `exact` are these all of its items, in order. */
  readonly items: readonly PyValue[];
  readonly exact?: boolean;
  /** A dictionary's items, if all their keys are known. */
  readonly entries?: VariableMap | undefined;
}

/** Something from outside the project, named by the way to it: `pathlib.Path().read_text`. */
export interface ExternalValue {
  readonly kind: "external";
  readonly name: string;
  /** The arguments that it was made from. */
  readonly items: readonly PyValue[];
  /** The fixture that it comes from. */
  readonly origin?: string | undefined;
  /** The production module whose variable it is. */
  readonly definedIn?: string | undefined;
}

export interface FunctionValue {
  readonly kind: "function";
  readonly code: ModuleNode;
  /** The variables of enclosing functions that it reads. */
  readonly captured: VariableMap;
  /** A method's `self` or `cls`. */
  readonly receiver?: PyValue | undefined;
}

export interface InstanceValue {
  readonly kind: "instance";
  /** Its class. */
  readonly code: ModuleNode;
  readonly fields: VariableMap;
  /** The production module whose variable it is. */
  readonly definedIn?: string | undefined;
}

export type VariableMap = ReadonlyMap<string, PyValue>;

export interface CallArguments {
  readonly positional: readonly PyValue[];
  readonly keywords: VariableMap;
  /** Whether there may be more, so that a parameter's default says nothing. */
  readonly open?: boolean;
}

import type { ModuleNode } from "../../resolve/program.js";
import type { Node } from "../../syntax/node.js";

/** What is known about a Python value. Values are immutable: setting a field creates a new value. */
export type PyValue = Hashable &
  (
    | { readonly kind: "unknown" }
    /** A test double. Calls on it have no effects. */
    | { readonly kind: "mock"; readonly truth?: true }
    | { readonly kind: "module"; readonly path: string }
    | { readonly kind: "class"; readonly code: ModuleNode }
    | { readonly kind: "union"; readonly options: readonly PyValue[] }
    | DataValue
    | ExternalValue
    | FunctionValue
    | InstanceValue
  );

/** The hash is cached on the value. A WeakMap with such short-lived keys would take a third of the run time. */
interface Hashable {
  hash?: ValueHash;
}

export interface ValueHash {
  /** The value that was hashed. A spread copies the hash to another value, for which it is wrong. */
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
  /** A string's text, with `UNKNOWN_TEXT` for each part that is not known. */
  readonly text?: string | undefined;
  /** What it contains. If `exact` is set, these are all its items, in order. */
  readonly items: readonly PyValue[];
  readonly exact?: boolean;
  /** A dictionary's items, if all their keys are known. */
  readonly entries?: VariableMap | undefined;
}

/** Something from a library, named by the expression that reaches it: `pathlib.Path().read_text`. */
export interface ExternalValue {
  readonly kind: "external";
  readonly name: string;
  /** The arguments that it was made from. */
  readonly items: readonly PyValue[];
  /** The fixture that it comes from. */
  readonly origin?: string | undefined;
  /** The production module that has it in a global variable. */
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
  /** The production module that has it in a global variable. */
  readonly definedIn?: string | undefined;
}

export type VariableMap = ReadonlyMap<string, PyValue>;

export interface CallArguments {
  readonly positional: readonly PyValue[];
  readonly keywords: VariableMap;
  /** Whether there may be more arguments, so that defaults cannot be assumed. */
  readonly open?: boolean;
}

/** Where a call is written. */
export interface CallSite {
  /** The call, or a decorator without parentheses. */
  readonly node: Node;
  /** Whether another object forwards the call. The test then exercises that object, not the callee. */
  readonly isIndirect?: boolean;
}

/** A call's value, and its receiver if the call has changed it. */
export interface CallResult {
  readonly value: PyValue;
  readonly receiver?: PyValue | undefined;
}

import type { ModuleNode } from "../../resolve/program.js";

/** What is known of a Python value. Values never change: to set a field is to make a new value. */
export type Value = Stamped &
  (
    | { readonly kind: "unknown" }
    /** A test double, with which nothing real happens. */
    | { readonly kind: "mock"; readonly truth?: true }
    | { readonly kind: "module"; readonly path: string }
    | { readonly kind: "class"; readonly code: ModuleNode }
    | { readonly kind: "union"; readonly options: readonly Value[] }
    | Data
    | External
    | Callable
    | Instance
  );

/** Room for a value's digest. A WeakMap with keys this short-lived would take a third of the interpreter's time. */
interface Stamped {
  stamp?: Stamp;
}

export interface Stamp {
  /** A copy inherits the stamp of its original, which is not its own. */
  readonly of: Value;
  /** The same for equal values. */
  readonly digest: number;
  readonly holdsTestCode: boolean;
}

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
  readonly code: ModuleNode;
  /** The variables of enclosing functions that it reads. */
  readonly captured: Variables;
  /** A method's `self` or `cls`. */
  readonly receiver?: Value | undefined;
}

export interface Instance {
  readonly kind: "instance";
  /** Its class. */
  readonly code: ModuleNode;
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

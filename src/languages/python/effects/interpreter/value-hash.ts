import type { ModuleNode } from "../../resolve/program.js";
import type { CallArguments, FunctionValue, PyValue, ValueHash, VariableMap } from "./value.js";

/** A structural hash, computed once for each value. */
export function hashOf(value: PyValue): ValueHash {
  if (value.hash?.of !== value) value.hash = new Hasher().describe(value).finish(value);
  return value.hash;
}

/** The hash of a call: its function, its arguments and any other `context` that affects the result. */
export function hashOfCall(callee: FunctionValue, args: CallArguments, context: string): ValueHash {
  const hasher = new Hasher().describe(callee).values(args.positional).variables(args.keywords);
  return hasher.flag(args.open).text(context).finish(callee);
}

/** Two multiplicative hashes that give 53 bits together. For input this short, `node:crypto` costs many times more. */
class Hasher {
  #low = 0x11c9dc5;
  #high = 0;
  #holdsTestCode = false;

  describe(value: PyValue): this {
    this.text(value.kind);
    switch (value.kind) {
      case "unknown":
        return this;
      case "mock":
        return this.flag(value.truth);
      case "module":
        // The path alone does not show whether it is test code, so assume that it is.
        this.#holdsTestCode = true;
        return this.text(value.path);
      case "class":
        return this.#code(value.code);
      case "union":
        return this.values(value.options);
      case "data":
        this.text(value.type).flag(value.truth).flag(value.exact).text(value.text);
        return value.entries ? this.variables(value.entries) : this.values(value.items);
      case "external":
        return this.text(value.name).text(value.origin).text(value.definedIn).values(value.items);
      case "function":
        return this.#code(value.code)
          .variables(value.captured)
          .values(value.receiver ? [value.receiver] : []);
      case "instance":
        return this.#code(value.code).text(value.definedIn).variables(value.fields);
    }
  }

  values(values: readonly PyValue[]): this {
    for (const value of values) this.#value(value);
    return this.#number(-2);
  }

  variables(variables: VariableMap): this {
    variables.forEach((value, name) => {
      this.text(name).#value(value);
    });
    return this.#number(-3);
  }

  text(text: string | undefined): this {
    if (text === undefined) return this.#number(-4);
    for (let at = 0; at < text.length; at++) this.#number(text.charCodeAt(at));
    return this.#number(-1);
  }

  flag(flag: boolean | undefined): this {
    return this.#number(flag === undefined ? 2 : Number(flag));
  }

  finish(of: PyValue): ValueHash {
    return { of, digest: (this.#high >>> 11) * 2 ** 32 + (this.#low >>> 0), holdsTestCode: this.#holdsTestCode };
  }

  #value(value: PyValue): void {
    const { digest, holdsTestCode } = hashOf(value);
    this.#holdsTestCode ||= holdsTestCode;
    this.#number(digest | 0).#number((digest / 2 ** 32) | 0);
  }

  #code({ module, node }: ModuleNode): this {
    this.#holdsTestCode ||= module.isTestSide;
    return this.text(module.path).#number(node.start);
  }

  #number(number: number): this {
    this.#low = Math.imul(this.#low ^ number, 0x01000193) ^ (this.#low >>> 13);
    this.#high = Math.imul(this.#high + number + 1, 0x9e3779b1) ^ (this.#high >>> 15);
    return this;
  }
}

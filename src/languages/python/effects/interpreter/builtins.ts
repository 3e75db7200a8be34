import { splitWords } from "../../../../engine/references/scripts/shell.js";
import { DATA_METHODS, names } from "../library/catalogue.js";
import type { StackFrame } from "./frame.js";
import type { CallArguments, CallResult, DataValue, PyValue } from "./value.js";
import {
  allArguments,
  boolean,
  commonAnswer,
  container,
  DATA,
  dictionary,
  external,
  isPlain,
  literalIn,
  NONE,
  optionsOf,
  STRING,
  sequence,
  string,
  textIn,
  UNKNOWN,
  UNKNOWN_TEXT,
  union,
} from "./values.js";

const SCALAR = names(
  "builtins.{len,int,float,bool,repr,abs,round,hash,id,ord,chr,bytes,range,any,all,hasattr,callable,print,format,issubclass}",
);
const COLLECTING = names("builtins.{set,frozenset,sorted,reversed,iter,filter}");
const PASSING = names(
  "copy.{copy,deepcopy} dataclasses.replace contextlib.{closing,nullcontext,ExitStack().enter_context} asyncio.{run,wait_for,create_task} **.run_until_complete sqlalchemy**.make_url",
);
const BUILT_IN_TYPES = names("builtins.{str,bool,int,dict}");

/** The result of a call that only computes or passes values on. Undefined for any other call. */
export function builtinResult(frame: StackFrame, name: string, args: CallArguments): PyValue | undefined {
  const [first = DATA, second = UNKNOWN] = args.positional;
  const contents = (value: PyValue) =>
    value.kind === "data" ? value.items : [value.kind === "mock" || value.kind === "external" ? value : UNKNOWN];
  switch (name) {
    case "builtins.isinstance":
      return boolean(commonAnswer(optionsOf(first).map((option) => isInstance(frame, option, second))));
    case "builtins.str":
    case "os.fspath":
      return string(textIn(first));
    case "builtins.list":
    case "builtins.tuple":
      return first.kind === "data" && first.exact ? first : container(optionsOf(first).flatMap(contents));
    case "builtins.dict":
      return args.positional.length === 0 && !args.open
        ? dictionary(args.keywords)
        : container([...contents(first), ...args.keywords.values()]);
    case "builtins.next":
    case "builtins.min":
    case "builtins.max":
    case "builtins.sum":
      return union(args.positional.flatMap(contents));
    case "builtins.enumerate":
      return container([sequence([DATA, union(contents(first))])]);
    case "builtins.zip":
      return container([sequence(args.positional.map((value) => union(contents(value))))]);
    case "builtins.type":
      return first.kind === "instance" ? { kind: "class", code: first.code } : DATA;
    case "importlib.import_module":
    case "pytest.importorskip":
      return moduleNamed(frame, literalIn(first));
    case "os.environ.get":
    case "os.getenv":
      return frame.interpreter.mode === "likely" && literalIn(second) ? second : undefined;
    case "typing.cast":
      return second;
    case "pytest.param":
      return args.positional.length === 1 ? first : sequence(args.positional);
  }
  // pytest captures the standard streams.
  if (name.endsWith(".isatty")) return boolean(false);
  if (SCALAR.test(name)) return DATA;
  if (COLLECTING.test(name)) return container(args.positional.flatMap(contents));
  return PASSING.test(name) ? first : undefined;
}

/** What a method of a string or a container returns, and the container afterwards. Undefined for an unknown method. */
export function dataMethod(owner: DataValue, name: string, args: CallArguments): CallResult | undefined {
  if (!DATA_METHODS.test(name)) return undefined;
  const [first = DATA, second] = args.positional;
  const grown = (items: readonly PyValue[]) => ({ ...container([...owner.items, ...items]), type: owner.type });
  switch (name) {
    case "append":
      return { value: NONE, receiver: owner.exact ? sequence([...owner.items, first]) : grown([first]) };
    case "extend":
      return { value: NONE, receiver: concatenated(owner, first) };
    case "add":
    case "insert":
      return { value: NONE, receiver: grown(allArguments(args)) };
    case "update":
      return {
        value: NONE,
        receiver: grown(allArguments(args).flatMap((arg) => (arg.kind === "data" ? arg.items : arg))),
      };
    case "get":
    case "pop":
    case "setdefault": {
      const key = literalIn(first);
      const fallback = second ?? NONE;
      if (!owner.entries || key === undefined) {
        const value = union([DATA, ...owner.items, fallback]);
        return name === "get" ? { value } : { value, receiver: grown([fallback]) };
      }
      const value = owner.entries.get(key) ?? fallback;
      if (name === "get") return { value };
      const entries = new Map(owner.entries);
      if (name === "pop") entries.delete(key);
      else entries.set(key, value);
      return { value, receiver: dictionary(entries) };
    }
    case "items":
      return { value: container([sequence([DATA, union(owner.items)])]) };
    case "split":
      if (!owner.text || args.positional.length > 0) return { value: DATA };
      return { value: sequence(splitWords(owner.text).map(string)) };
    case "format":
      return { value: owner.text ? string(owner.text.replace(/\{[^}]*\}/g, UNKNOWN_TEXT)) : STRING };
    default:
      return { value: isPlain(owner) ? DATA : container(owner.items) };
  }
}

/** `left + right`. */
export function concatenated(left: DataValue, right: PyValue): DataValue {
  if (left.type === "str") return string(textIn(left) + textIn(right));
  const tail = right.kind === "data" ? right.items : [UNKNOWN];
  if (!left.exact) return container([...left.items, ...tail]);
  return sequence([...left.items, ...(right.kind === "data" && right.exact ? tail : [union(tail)])]);
}

/** What `importlib.import_module` gives for a dotted name. */
function moduleNamed({ interpreter, module: importer }: StackFrame, module: string | undefined): PyValue {
  if (!module || module.startsWith(".")) return UNKNOWN;
  const path = interpreter.program.paths.find({ level: 0, module }, importer.path)?.path;
  return path === undefined ? external(module) : { kind: "module", path };
}

function isInstance(frame: StackFrame, value: PyValue, type: PyValue): boolean | undefined {
  if (type.kind === "data" && type.exact) {
    const answers = type.items.map((item) => isInstance(frame, value, item));
    return answers.includes(true) || commonAnswer(answers);
  }
  const isKnownData = value.kind === "data" && value.type !== "any";
  if (type.kind === "class") {
    // A value that is known only from its annotation may be an instance of a subclass.
    if (value.kind !== "instance") return isKnownData ? false : undefined;
    return (
      frame.interpreter.classAt(value.code).classes.some(({ node }) => node === type.code.node) ||
      (value.fields.size > 0 ? false : undefined)
    );
  }
  if (type.kind !== "external") return undefined;
  if (value.kind === "external" && value.name === "pathlib.Path()") return /Path/.test(type.name);
  if (!BUILT_IN_TYPES.test(type.name)) {
    return isKnownData && (/Path/.test(type.name) || value.type === "None") ? false : undefined;
  }
  if (isKnownData) return type.name === `builtins.${value.type}`;
  return value.kind === "instance" && frame.interpreter.classAt(value.code).externalBases.length === 0
    ? false
    : undefined;
}

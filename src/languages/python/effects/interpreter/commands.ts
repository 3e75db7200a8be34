import { splitWords } from "../../../../engine/references/scripts/shell.js";
import { decoratorsOf, nameOfDefinition } from "../../syntax/definitions.js";
import { calleeName, keywordArgument, positionalArguments, stringValue } from "../../syntax/expressions.js";
import type { Node } from "../../syntax/node.js";
import { roleOf } from "./definitions.js";
import type { StackFrame } from "./frame.js";
import type { CallArguments, ExternalValue, PyValue } from "./value.js";
import { literalIn, optionsOf, textIn, UNKNOWN, UNKNOWN_TEXT } from "./values.js";

/** Each command line that the call may be given. */
export function commandLines({ name, items }: ExternalValue, { positional, keywords }: CallArguments): string[][] {
  const named = ["command", "args"].flatMap((key) => keywords.get(key) ?? []);
  const [first = UNKNOWN, ...rest] = [...positional, ...named];
  if (name.startsWith("sh."))
    return [[name === "sh.Command()" ? textIn(items[0]) : name.slice(3), ...positional.flatMap(wordsIn)]];
  const tail = name.startsWith("subprocess.") ? [] : rest.flatMap(wordsIn);
  return optionsOf(first).map((option) => [...lineIn(option), ...tail]);
}

function lineIn(value: PyValue): string[] {
  return value.kind === "data" && value.type === "str" ? splitWords(textIn(value)) : wordsIn(value);
}

function wordsIn(value: PyValue): string[] {
  if (value.kind === "union") return wordsIn(value.options[0] ?? UNKNOWN);
  if (value.kind === "external" && value.name === "shlex.split()") return lineIn(value.items[0] ?? UNKNOWN);
  return value.kind === "data" && value.exact ? value.items.flatMap(wordsIn) : [textIn(value)];
}

/** Whether the command line cannot start the project. An interpreter, a shell or a script might. */
export function isOtherProgram([program = UNKNOWN_TEXT]: readonly string[]): boolean {
  return (
    !program.includes(UNKNOWN_TEXT) && !/\/|^(python|pypy|sh$|bash|make|docker|uv|poetry)|\.(py|sh)$/.test(program)
  );
}

/** The name of the command that a CLI runner invokes. Undefined if the test defined the command itself. */
export function commandInProcess(
  frame: StackFrame,
  { positional, keywords }: CallArguments,
): readonly string[] | undefined {
  const { entryPoints } = frame.interpreter;
  const [command = keywords.get("cli") ?? keywords.get("app"), line = keywords.get("args")] = positional;
  const module = literalIn(command);
  if (module) return entryPoints.launchedBy(["python", "-m", module]);
  const words = line ? lineIn(optionsOf(line)[0] ?? line) : [];
  if (command?.kind === "function" && !command.code.module.isTestSide) {
    const { node, module } = command.code;
    const isLeaf = roleOf(node) === "command";
    const own = entryPoints.isMain(command.code) || /^(main|cli)$/.test(nameOfDefinition(node));
    const name = commandName(node);
    return entryPoints.commandOfModule(module.path, !isLeaf ? words : own ? [] : [name]);
  }
  const definedIn = command?.kind === "external" || command?.kind === "instance" ? command.definedIn : undefined;
  return definedIn === undefined ? undefined : entryPoints.commandOfModule(definedIn, words);
}

/** The name that `@command` is given, or else the one that Click derives. */
function commandName(definition: Node): string {
  const decorator = decoratorsOf(definition).find((node) => calleeName(node) === "command");
  const written = stringValue(keywordArgument(decorator, "name") ?? positionalArguments(decorator)[0]);
  return written ?? nameOfDefinition(definition).replace(/_(command|cmd)$/, "");
}

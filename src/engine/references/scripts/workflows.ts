import { append } from "../../collections.js";
import { isRecord, recordOf, tryParse, yaml } from "../../parsers.js";
import { commandLine, type ScriptTask, type ScriptVariables, stringsOf } from "./task.js";

const COMMANDS = /^(run|(\w+_)?script|commands?|cmds?|bash|pwsh|powershell|sh|entry|entrypoint|CIBW_TEST_COMMAND\w*)$/;
const VARIABLES = ["env", "variables", "vars", "environment", "strategy", "matrix", "parallel", "parameters", "inputs"];
const FOLDERS = ["working-directory", "working_directory", "workingDirectory", "dir"];

/**
 * The commands in a YAML file. CI services use different keys but the same structure: nested mappings, where each
 * can set variables and a working folder for the commands inside it.
 */
export function workflowTasks(text: string): ScriptTask[] {
  const documents = tryParse(() =>
    yaml()
      .parseAllDocuments(text, { merge: true, uniqueKeys: false, logLevel: "error" })
      .map((document) => document.toJS()),
  );
  return tasksIn(documents, { name: "", commands: [] }, new Set());
}

function tasksIn(node: unknown, outer: ScriptTask, open: ReadonlySet<unknown>): ScriptTask[] {
  // An alias can make a node its own child.
  if (typeof node !== "object" || open.has(node)) return [];
  const inside = new Set([...open, node]);
  if (Array.isArray(node)) return node.flatMap((item) => tasksIn(item, outer, inside));
  if (!isRecord(node)) return [];
  const defaults = recordOf(recordOf(node.defaults).run);
  const [folder = outer.folder] = FOLDERS.flatMap((key) => stringsOf(node[key] ?? defaults[key]));
  const scope = { ...outer, folder, variables: new Map([...(outer.variables ?? []), ...variablesOf(node)]) };
  const [callee] = stringsOf(node.uses);
  if (callee?.startsWith("./")) {
    const inputs = Object.entries(recordOf(node.with));
    const calls = { path: callee.slice(2), inputs: new Map(inputs.map(([name, value]) => [name, stringsOf(value)])) };
    return [{ ...scope, calls }];
  }
  return Object.entries(node).flatMap(([key, value]) => {
    const lines = COMMANDS.test(key) ? stringsOf(value) : [];
    const isArgumentList = /^(command|entrypoint)$/.test(key);
    const own =
      lines.length === 0 ? [] : [{ ...scope, commands: [isArgumentList ? commandLine(lines) : lines.join("\n")] }];
    return [
      ...own,
      ...tasksIn(value, { ...scope, name: outer.name === "tasks" || !outer.name ? key : outer.name }, inside),
    ];
  });
}

const MAX_DEPTH = 6;

function variablesOf(node: Readonly<Record<string, unknown>>): ScriptVariables {
  const variables = new Map<string, string[]>();
  const collect = (name: string, value: unknown, depth: number): void => {
    if (depth > MAX_DEPTH) return;
    if (Array.isArray(value)) for (const item of value) collect(name, item, depth + 1);
    else if (!isRecord(value)) {
      for (const text of stringsOf(value)) {
        append(variables, name, text);
        // Travis and Compose write `NAME=value`.
        for (const [, key = "", assigned = ""] of text.matchAll(/\b([A-Z_]+)=("[^"]*"|\S+)/g)) {
          append(variables, key, assigned.replaceAll('"', ""));
        }
      }
    } else if ("default" in value || "value" in value) {
      collect(stringsOf(value.name)[0] ?? name, value.default ?? value.value, depth + 1);
    } else for (const [key, inner] of Object.entries(value)) collect(key, inner, depth + 1);
  };
  for (const key of VARIABLES) collect(key, node[key], 0);
  return variables;
}

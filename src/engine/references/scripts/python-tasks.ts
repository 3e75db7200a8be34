import { iniEntries, isRecord, recordOf, toml, tryParse } from "../../parsers.js";
import { commandLine, type ScriptTask, stringsOf } from "./task.js";

export function toxTasks(text: string): ScriptTask[] {
  const entries = iniEntries(text);
  const setting = (section: string, key: RegExp) =>
    entries.find((entry) => entry.section === section && key.test(entry.key))?.value;
  const listed: readonly string[] = (setting("tox", /^env_?list$/) ?? "").match(/\w+/g) ?? [];
  const variables = new Map(entries.map(({ section, key, value }) => [`[${section}]${key}`, [value.trim()]]));
  for (const { value } of entries.filter(({ key }) => /^set_?env$/.test(key))) {
    for (const [, name = "", assigned = ""] of value.matchAll(/(\w+)\s*=\s*(.*)/g)) {
      variables.set(name, [...(variables.get(name) ?? []), assigned]);
    }
  }
  return entries
    .filter(({ section, key }) => section.startsWith("testenv") && key === "commands")
    .flatMap(({ section, value }) => {
      const name = section.slice("testenv:".length);
      const folder = (setting(section, /^change_?dir$/) ?? setting("testenv", /^change_?dir$/))?.trim();
      return value
        .replace(/\\\r?\n/g, " ")
        .split("\n")
        .map((line): ScriptTask => {
          // A line such as `integration: COMMAND` runs only in environments with that factor.
          const [, factor, command = ""] = /^\s*(?:([\w!{},.-]+):\s)?(.*)/.exec(line) ?? [];
          const own = name || (factor?.match(/^\w+$/)?.[0] ?? "");
          const byDefault = own.split("-").every((part) => part === "" || listed.includes(part));
          return { name: own, commands: [command], folder, variables, byDefault, needs: own === name ? [] : [""] };
        });
    });
}

/** The tasks of Hatch, PDM, Poe, taskipy, Pixi, tox and cibuildwheel. */
export function tomlTasks(text: string): ScriptTask[] {
  if (!/scripts|tasks|commands?\b/.test(text)) return [];
  const walk = (node: unknown, name: string): ScriptTask[] =>
    Object.entries(recordOf(node)).flatMap(([key, value]): ScriptTask[] => {
      if (key === "legacy_tox_ini")
        return stringsOf(value).flatMap((ini) => toxTasks(ini.replace(/^[ \t]+(?=\[|\w+\s*=)/gm, "")));
      if (key === "test-command") return [{ name: "cibuildwheel", commands: stringsOf(value) }];
      if (key === "commands" && Array.isArray(value)) {
        const commands = value.map((words) => commandLine([words].flat().flatMap(toxWords)));
        return [{ name, commands, byDefault: name === "env_run_base" }];
      }
      if ((key !== "scripts" && key !== "tasks") || name === "project" || !isRecord(value)) return walk(value, key);
      return Object.entries(value).map(([task, body]) => {
        const table = isRecord(body) ? body : { cmd: body };
        const lines = stringsOf([table.cmd, table.shell, table.composite, table.sequence]);
        const commands = isRecord(body) && Array.isArray(body.cmd) ? [commandLine(lines)] : lines;
        const needs = lines.map((line) => line.split(" ")[0] ?? "");
        return { name: task, commands, folder: stringsOf(table.cwd)[0], needs };
      });
    });
  const document = tryParse(() => toml().parse(text));
  return walk(document, "");
}

function toxWords(word: unknown): string[] {
  return isRecord(word) && word.replace === "posargs"
    ? [`{posargs:${stringsOf(word.default).join(" ")}}`]
    : stringsOf(word);
}

const STRING_OR_NAME =
  /\bf?"([^"\n]*)"|"([^"\n]*)"|\bf?'([^'\n]*)'|'([^'\n]*)'|#.*|\w+=(?:\{[^}]*\}|[^,]*)|([A-Za-z_][\w.]*)/g;

/** The sessions of nox and the tasks of Invoke: functions that pass strings to a `run` method. */
export function sessionTasks(text: string): ScriptTask[] {
  const assignments = text.matchAll(/^\s*(\w+) = ((?:[^\n[(]|\[[^\]]*\]|\([^)]*\))+)/gm);
  const variables = new Map([...assignments].map(({ 1: name = "", 2: value = "" }) => [name, [pythonWords(value)]]));
  return text.split(/^(?:async )?def /m).map((body) => ({
    name: /^\w*/.exec(body)?.[0] ?? "",
    commands: [...body.matchAll(/\.run\(((?:[^()]|\([^()]*\))*)\)/g)].map(({ 1: call = "" }) => pythonWords(call)),
    folder: /\.(?:chdir|cd)\(["']([^"']+)/.exec(body)?.[1],
    variables,
    byDefault: true,
  }));
}

function pythonWords(expression: string): string {
  const words = [...expression.matchAll(STRING_OR_NAME)].flatMap((match) => {
    const literal = match[1] ?? match[2] ?? match[3] ?? match[4];
    if (literal !== undefined) return [literal.replaceAll("{", "${")];
    if (match[5]?.endsWith(".posargs")) return ["$@"];
    return match[5] && !/^(or|if|else)$/.test(match[5]) ? [`\${${match[5]}}`] : [];
  });
  return commandLine(words);
}

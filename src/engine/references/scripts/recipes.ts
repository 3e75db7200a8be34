import { recordOf, tryParse } from "../../parsers.js";
import { commandLine, type ScriptTask, stringsOf } from "./task.js";

const joined = (text: string) => text.replace(/\\\r?\n\s*/g, " ");
const unquoted = (text: string) => text.trim().replace(/^(["'])(.*)\1$/, "$2");

/** A Makefile or a justfile: variables, and targets with their prerequisites and indented recipes. */
export function recipeTasks(text: string): ScriptTask[] {
  const variables = new Map([["MAKE", ["make"]]]);
  const tasks: ScriptTask[] = [];
  let commands: string[] = [];
  for (const line of joined(text).match(/[^\r\n]+/g) ?? []) {
    const assignment = /^(?:export +)? *([\w-]+)\s*([:?+]*)=(.*?)(\s#.*)?$/.exec(line);
    const rule = /^@?([^\s:#.][^:#]*):+([^;#]*)(?:;(.*))?/.exec(line);
    if (assignment && (!line.startsWith(" ") || commands.length === 0)) {
      const [, name = "", operator, value = ""] = assignment;
      variables.set(name, [(operator === "+" ? `${variables.get(name)?.[0] ?? ""} ` : "") + unquoted(value)]);
    } else if (/^\s/.test(line)) commands.push(line.replace(/^\s*[@+-]*/, "").replaceAll("$$", "$"));
    else if (rule) {
      const [, heading = "", needs = "", inline] = rule;
      commands = inline ? [inline] : [];
      for (const [, name = "", value = ""] of heading.matchAll(/(\w+)=("[^"]*"|'[^']*')/g))
        variables.set(name, [unquoted(value)]);
      const byDefault = tasks.length === 0;
      for (const name of heading.split(/\s+/).filter((word) => /^[\w/.-]+$/.test(word))) {
        tasks.push({ name, commands, variables, needs: needs.match(/\S+/g) ?? [], byDefault });
      }
    }
  }
  return tasks;
}

export function packageTasks(text: string): ScriptTask[] {
  const manifest = recordOf(tryParse(() => JSON.parse(text)));
  return Object.entries(recordOf(manifest.scripts)).map(([name, script]) => ({
    name,
    // npm appends its own arguments to the script.
    commands: stringsOf(script).map((command) => `${command} $@`),
    needs: [`pre${name}`, `post${name}`],
    neverRecursive: true,
  }));
}

export function dockerTasks(text: string): ScriptTask[] {
  const commands = [...joined(text).matchAll(/^[ \t]*(RUN|CMD|ENTRYPOINT|ENV|ARG)\s+(.*)/gim)].map(
    ({ 2: command = "" }) =>
      command.startsWith("[") ? commandLine(stringsOf(tryParse(() => JSON.parse(command)))) : command,
  );
  return [{ name: "", commands: [commands.join("\n")] }];
}

export function jenkinsTasks(text: string): ScriptTask[] {
  const steps = text.matchAll(/\b(?:sh|bat)\b[\s(]*(?:script:\s*)?('''|"""|'|")([\s\S]*?)\1/g);
  return [{ name: "", commands: [...steps].map(({ 2: command = "" }) => command) }];
}

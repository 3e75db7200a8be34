import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DEFAULT_SETTINGS } from "../../src/engine/model/settings.js";
import { RULES } from "../../src/engine/rules/all.js";
import { REPOSITORY } from "./folder.js";
import { baseProject } from "./txtar.js";

const MARK = / *(#|\/\/) flagged$/gm;

/** Settings under which one rule alone is on. */
export function only(name) {
  const rules = Object.fromEntries(RULES.map((rule) => [rule.name, rule.name === name ? "error" : "off"]));
  return { ...DEFAULT_SETTINGS, rules };
}

/** A rule's examples in test/cases/quality, in the format that test/cases/README.md describes. */
export function examplesOf(rule) {
  const text = readFileSync(join(REPOSITORY, "test/cases/quality", `${rule}.txtar`), "utf8");
  return text
    .split(/^== /m)
    .slice(1)
    .map((example) => {
      const [heading, ...parts] = example.split(/^-- (.+) --\n/m);
      const [runner] = heading.split(":");
      const [files, fixed, flagged] = [baseProject(runner), {}, []];
      for (let index = 0; index < parts.length; index += 2) {
        const [[path, isResult], content] = [parts[index].split(" "), parts[index + 1]];
        (isResult ? fixed : files)[path] = content.replace(MARK, "");
        const marked = content.split("\n").flatMap((line, at) => (/ flagged\b/.test(line) ? `${path}:${at + 1}` : []));
        flagged.push(...marked);
      }
      return { rule, title: heading.trim(), runner, files, fixed, flagged: flagged.sort() };
    });
}

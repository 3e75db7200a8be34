import { code, listed } from "../words.js";
import { RULES } from "./all.js";
import type { Rule } from "./rule.js";

/** A rule's page, in Markdown. */
export function ruleDocs(rule: Rule, heading = "#"): string {
  return `${heading} ${rule.name}\n\nDefault: ${rule.severity}. For ${rule.runners ? `${listed(rule.runners)} only` : "all runners"}.\n\n${rule.docs}\n`;
}

/** The text of docs/rules.md. */
export function rulesPage(): string {
  const rows = RULES.map((rule) => {
    const summary = rule.docs.split("\n\n", 1).join().replaceAll("\n", " ");
    return `| [${code(rule.name)}](#${rule.name}) | ${rule.severity} | ${summary} |`;
  });
  return [
    "<!-- Written by `npm run docs` from the files in src/engine/rules. -->",
    "# Rules",
    "`fix-tests explain RULE` prints a section of this page. " +
      "[Checking](checking.md) explains how to set a rule's level, suppress a finding, keep a baseline and apply fixes.",
    ["| Rule | Default | Finds |", "|---|---|---|", ...rows].join("\n"),
    RULES.map((rule) => ruleDocs(rule, "##")).join("\n"),
  ].join("\n\n");
}

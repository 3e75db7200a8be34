import type { CheckReport } from "../engine/model/report.js";
import type { Annotation } from "./annotations.js";
import type { Terminal } from "./terminal.js";
import type { FixView } from "./view.js";

export interface ReportFormat {
  fix(view: FixView, terminal: Terminal): string;
  check(report: CheckReport, terminal: Terminal): string;
}

/** Each format is imported only when it is used. */
export const FORMATS = {
  text: () => import("./text.js").then(({ fixText, checkText }) => ({ fix: fixText, check: checkText })),
  json: async () => ({ fix: ({ report }) => json(report), check: json }),
  github: () => import("./github.js").then(({ workflowCommands }) => annotating(workflowCommands)),
  sarif: () => import("./sarif.js").then(({ sarif }) => annotating((annotations) => json(sarif(annotations)))),
  markdown: async () => {
    const { fixMarkdown, checkMarkdown } = await import("./markdown.js");
    return { fix: ({ report }) => fixMarkdown(report), check: checkMarkdown };
  },
  html: () => import("./html/report.js").then(({ fixHtml, checkHtml }) => ({ fix: fixHtml, check: checkHtml })),
} as const satisfies Record<string, () => Promise<ReportFormat>>;

export type FormatName = keyof typeof FORMATS;

export function json(value: object): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}

/** The JSON that `explain` gives for a rule. */
export function ruleReport({ name, severity, docs }: Readonly<Record<"name" | "severity" | "docs", string>>) {
  return { schemaVersion: 1, rule: name, severity, docs };
}

async function annotating(render: (annotations: readonly Annotation[]) => string): Promise<ReportFormat> {
  const { annotationsOf } = await import("./annotations.js");
  return { fix: (view) => render(annotationsOf(view)), check: ({ findings }) => render(findings) };
}

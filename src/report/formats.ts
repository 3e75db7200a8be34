import type { CheckReport } from "../engine/model/report.js";
import type { Annotation } from "./annotations.js";
import type { Terminal } from "./terminal.js";
import type { FixView } from "./view.js";

export interface Format {
  fix(view: FixView, terminal: Terminal): string;
  check(report: CheckReport, terminal: Terminal): string;
}

/** Each is loaded only when it is asked for. */
export const FORMATS = {
  text: () => import("./text.js").then(({ fixText, checkText }) => ({ fix: fixText, check: checkText })),
  json: async () => ({ fix: ({ report }) => json(report), check: json }),
  github: () => import("./github.js").then(({ workflowCommands }) => annotating(workflowCommands)),
  sarif: () => import("./sarif.js").then(({ sarif }) => annotating(sarif)),
  markdown: async () => {
    const { fixMarkdown, checkMarkdown } = await import("./markdown.js");
    return { fix: ({ report }) => fixMarkdown(report), check: checkMarkdown };
  },
  html: () => import("./html/report.js").then(({ fixHtml, checkHtml }) => ({ fix: fixHtml, check: checkHtml })),
} as const satisfies Record<string, () => Promise<Format>>;

export type FormatName = keyof typeof FORMATS;

export function json(value: object): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}

async function annotating(render: (annotations: readonly Annotation[]) => string): Promise<Format> {
  const { annotationsOf } = await import("./annotations.js");
  return { fix: (view) => render(annotationsOf(view)), check: ({ findings }) => render(findings) };
}

import type { Annotation } from "./annotations.js";
import { escapeControls } from "./terminal.js";

/** Workflow commands, which GitHub Actions shows beside the lines of a pull request. */
export function workflowCommands(annotations: readonly Annotation[]): string {
  const escaped = (text: string, special: RegExp) => escapeControls(text.replace(special, encodeURIComponent));
  const property = (text: string) => escaped(text, /[%\r\n:,]/g);
  return annotations
    .map(({ severity, path, line, rule, message }) => {
      const place = `file=${property(path)},line=${line},title=${property(`fix-tests (${rule})`)}`;
      return `::${severity === "note" ? "notice" : severity} ${place}::${escaped(message, /[%\r\n]/g)}\n`;
    })
    .join("");
}

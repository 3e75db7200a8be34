import { groupBy, unique } from "../../engine/collections.js";
import type { Finding } from "../../engine/model/finding.js";
import type { HeldBack } from "../../engine/model/op.js";
import type { CheckReport, Move, Proof, Pyramid } from "../../engine/model/report.js";
import { readText } from "../../engine/tree/text.js";
import { count, percent } from "../../engine/words.js";
import { hunks } from "../diff.js";
import { type FileChange, verbOf } from "../file-changes.js";
import {
  checkHeadline,
  type FixView,
  fixHeadline,
  heldFiles,
  proofProperties,
  pyramidRows,
  remainingFindings,
} from "../view.js";
import { flowDiagram } from "./flow.js";
import { html, type Markup, prose } from "./markup.js";
import { page } from "./page.js";

export function fixHtml(view: FixView): string {
  const { report, files, applied } = view;
  const { before, after } = report.pyramid;
  const hasChanges = files.length > 0;
  const movesTo = groupBy(report.moves, ({ to }) => to);
  const changes = files.map((file) => changeOf(file, movesTo.get(file.path) ?? []));
  return page(
    fixHeadline(view),
    applied && hasChanges ? `${count(files.length, "file")} changed.` : "Nothing was written.",
    html`${pyramids(hasChanges ? { Before: before, After: after } : { Tests: after })}
      ${report.moves.length > 0 && html`<h2>Where the tests go</h2>${flowDiagram(report.moves, view.layout)}`}
      ${hasChanges && proofOf(report.proof)}
      ${heldBackList(report.heldBack)}
      ${findingList("Left for you", remainingFindings(report))}
      ${hasChanges && html`<h2>Changes</h2>${changes}`}`,
  );
}

export function checkHtml(report: CheckReport): string {
  const body = html`${pyramids({ Tests: report.pyramid })}${findingList("Findings", report.findings)}`;
  return page(checkHeadline(report), "The current state of the test suite.", body);
}

function pyramids(named: Readonly<Record<string, Pyramid>>): Markup {
  const all = Object.values(named);
  const most = Math.max(1, ...all.flatMap(({ counts }) => Object.values(counts)));
  const figures = Object.entries(named).map(([name, { counts, score }]) => {
    const levels = pyramidRows(all).map((place) => {
      const width = counts[place] && Math.max(1, Math.round((100 * counts[place]) / most));
      return html`<div class="level ${place}"><span>${place}</span><svg aria-hidden="true"
        ><rect x="${(100 - width) / 2}%" width="${width}%" height="100%" rx="3"/></svg><b>${counts[place]}</b></div>`;
    });
    return html`<figure><figcaption>${name} <small>${percent(score)} in their tier</small></figcaption>${levels}</figure>`;
  });
  return html`<div class="pyramids">${figures}</div>`;
}

function proofOf(proof: Proof): Markup {
  const rows = proofProperties(proof).map(
    ([name, { holds, detail }]) =>
      html`<tr><th><span class="${holds ? "holds" : "error"}">${holds ? "✓" : "✗"}</span> ${name}</th><td>${prose(detail)}</td></tr>`,
  );
  const level = proof.level === "run" ? "the tests were run before and after" : "no test was run";
  return html`<h2>Proof <small>${proof.level}: ${level}</small></h2><table>${rows}</table>`;
}

function heldBackList(heldBack: readonly HeldBack[]): Markup | false {
  const items = heldFiles(heldBack).map(({ path, kinds, reasons }) => {
    const why = reasons.map((reason) => html`<p class="why">${prose(reason)}</p>`);
    return html`<li><code>${path}</code> <small>${kinds}</small>${why}</li>`;
  });
  return items.length > 0 && html`<h2>Held back</h2><ul id="held-back">${items}</ul>`;
}

function findingList(heading: string, findings: readonly Finding[]): Markup | false {
  const choice = (key: "rule" | "severity") => {
    const options = unique(findings.map((finding) => finding[key])).map((value) => html`<option>${value}</option>`);
    return html`<select name="${key}" aria-label="${key}"><option value="">Any ${key}</option>${options}</select>`;
  };
  const items = findings.map(
    ({ path, line, severity, rule, message }) => html`<li data-rule="${rule}" data-severity="${severity}">
      <code>${path}:${line}</code> <span class="${severity}">${severity}</span> <small>${rule}</small>
      <p class="why">${prose(message)}</p></li>`,
  );
  const filter = html`<search><input type="search" placeholder="Filter by path or text" aria-label="Filter">
    ${choice("rule")}${choice("severity")}<output>${items.length} shown</output></search>`;
  return items.length > 0 && html`<h2>${heading}</h2>${filter}<ul id="findings">${items}</ul>`;
}

function changeOf(file: FileChange, moves: readonly Move[]): Markup {
  const lines = hunks(file.before?.blob, file.after?.blob, (blob) => readText(blob).text);
  const amount = (sign: string) => lines.filter((line) => line.startsWith(sign)).length;
  const verb = verbOf(file);
  const size = lines.length > 0 ? `+${amount("+")} −${amount("-")}` : verb === "moved" ? "unchanged" : "empty";
  const reasons = moves.map(
    ({ from, tests, reasons }) =>
      html`<p class="why">${count(tests, "test")} from <code>${from}</code>: ${prose(reasons.join("; "))}</p>`,
  );
  return html`<details><summary><code>${verb === "moved" && `${file.before?.path} → `}${file.path}</code>
    <small>${verb}, ${size}</small></summary>${reasons}<pre>${lines.map(diffLine)}</pre></details>`;
}

function diffLine(line: string): Markup {
  if (line.startsWith("+")) return html`<ins>${line}</ins>`;
  if (line.startsWith("-")) return html`<del>${line}</del>`;
  return line.startsWith(" ") ? html`<span>${line}</span>` : html`<span class="hunk">${line}</span>`;
}

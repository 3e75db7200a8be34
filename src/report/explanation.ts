import type { ExplainReport, FileExplanation, TestExplanation } from "../engine/model/explanation.js";
import { nameOfTest } from "../engine/model/suite.js";
import { code, listed } from "../engine/words.js";
import { escapeControls, type Terminal, wrapped } from "./terminal.js";
import { page } from "./text.js";

const TEXT_COLUMN = 13;

export function explanationText({ files }: ExplainReport, terminal: Terminal): string {
  const blocks = files.flatMap((file) => [
    ...file.tests.map((test) => testLines(file.path, test, terminal)),
    fileLines(file, terminal),
  ]);
  return page(blocks);
}

function testLines(path: string, test: TestExplanation, terminal: Terminal): string[] {
  const { id, line, tier, evidence, floor, ceiling, doubt, subject, symbols } = test;
  const { colors } = terminal;
  const isOpen = doubt !== undefined && tier === floor && ceiling !== floor;
  const exercised = symbols.map(({ name, uses }) => `${name} ×${uses}`).join(", ");
  return [
    `${colors.bold(escapeControls(nameOfTest(id)))} ${colors.dim(`${escapeControls(path)}:${line}`)}`,
    ...row("tier", [tier], terminal),
    ...row("because", evidence.length > 0 ? evidence : ["no I/O found"], terminal),
    ...row("doubt", isOpen ? [`it would be left in ${ceiling}, since it ${doubt}`] : [], terminal),
    ...row("subject", [listed(subject.map(code)) || "none"], terminal),
    ...row("exercises", exercised ? [exercised] : [], terminal),
  ];
}

function fileLines({ path, ops, heldBack, names }: FileExplanation, terminal: Terminal): string[] {
  return [
    terminal.colors.bold(escapeControls(path)),
    ...ops.flatMap(({ kind, to, reason }) => row(kind, [`→ ${to}`, reason], terminal)),
    ...heldBack.flatMap(({ kind, reason }) => row("held back", [`${kind}: ${reason}`], terminal)),
    ...names.flatMap((name) => row("name", [name.path, name.reason], terminal)),
  ];
}

/** A label on the left, with its paragraphs on the right. */
function row(label: string, paragraphs: readonly string[], { colors, width }: Terminal): string[] {
  const [first, ...rest] = paragraphs.flatMap((text) => wrapped(text, TEXT_COLUMN, width));
  return first === undefined ? [] : [`  ${colors.dim(label.padEnd(TEXT_COLUMN - 3))} ${first.trimStart()}`, ...rest];
}

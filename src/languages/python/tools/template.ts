import type { FixtureTemplate, SlowFixture } from "../../../engine/model/language-tools.js";
import { type Edit, splice } from "../../../engine/tree/edits.js";
import { encode } from "../../../engine/tree/text.js";
import type { Session } from "../discovery/session.js";
import { addImports } from "../rewrite/add-imports.js";
import { bodyBlocks, lineEnd, lineStart } from "../syntax/blocks.js";
import { decorated, decoratorsOf, isDocstring, nameOfDefinition, parametersOf } from "../syntax/definitions.js";
import { wordsIn } from "../syntax/names.js";
import { child } from "../syntax/node.js";
import { textOf, usualQuote } from "../syntax/source.js";
import { type FileFixture, fileFixtureOf } from "./file-fixture.js";
import { signature } from "./signature.js";

/** Moves the fixture's work into a session fixture. The old fixture then copies the folder that the new one builds. */
export function templateFor(session: Session, slow: SlowFixture): FixtureTemplate | string | undefined {
  const fileFixture = fileFixtureOf(session, slow);
  if (typeof fileFixture !== "object") return fileFixture;
  const { module } = fileFixture.fixture.code;
  const { source } = module;
  const imports = addImports(source, "shutil");
  if (!imports) return "`import shutil` cannot be added to its file.";
  const name = freeName(wordsIn(source.root), `${slow.name}_template`);
  const edits = [...fixtureEdits(fileFixture, name), ...imports];
  return { name, changes: new Map([[module.path, encode(splice(source.text, edits), source.format)]]) };
}

/** The body stays in place under a new `def` line, to keep the diff small. */
function fixtureEdits({ fixture, call, ending, result, kept }: FileFixture, name: string): Edit[] {
  const { node, module } = fixture.code;
  const { source } = module;
  const { text } = source;
  const { headerEnd, blocks } = bodyBlocks(source, child(node, "body"));
  const [first] = blocks;
  const indent = text.slice(first?.codeStart, first?.node.start);
  const lines = (all: readonly string[]) => all.map((line) => `${indent}${line}\n`).join("");
  const start = lineStart(text, decorated(node).start);
  const bodyStart = first && isDocstring(first.node) ? first.end : headerEnd;
  const end = blocks.at(-1)?.end ?? node.end;
  const quote = usualQuote(source);

  const parameters = parametersOf(node);
  const folder = parameters.find((parameter) => parameter.name.text === "tmp_path");
  const pathType = folder?.annotation && textOf(source, folder.annotation);
  const decorator = textOf(source, child(call, "function") ?? call);
  const factoryType = pathType && decorator.endsWith(".fixture") ? `: ${decorator.slice(0, -8)}.TempPathFactory` : "";
  const others = parameters.filter((parameter) => parameter !== folder).map(({ node }) => textOf(source, node));
  const givesBoth = result === "path";
  const type = pathType && (givesBoth ? `tuple[${pathType}, ${pathType}]` : pathType);
  const head =
    `@${decorator}(scope=${quote}session${quote})\n` +
    signature(`def ${name}`, [`tmp_path_factory${factoryType}`, ...others], type, indent) +
    lines([`tmp_path = tmp_path_factory.mktemp(${quote}${nameOfDefinition(node)}${quote})`]);

  const [statement, value] = ending ? [textOf(source, ending.statement), ending.value] : [];
  const verb = ending?.statement.type === "return_statement" ? "return" : "yield";
  const copy = (from: string) => `shutil.copytree(${from}, tmp_path, symlinks=True, dirs_exist_ok=True)`;
  const body = givesBoth
    ? [`template, path = ${name}`, copy("template"), `${verb} tmp_path / path.relative_to(template)`]
    : [copy(name), ...kept.map((line) => textOf(source, line)), ...(statement ? [statement] : [])];
  const returnType = child(node, "return_type");
  const own = [...parameters.map(({ node }) => textOf(source, node)), type ? `${name}: ${type}` : name];
  const decorators = decoratorsOf(node).map((written) => `@${textOf(source, written)}\n`);
  const copier =
    decorators.join("") +
    signature(`def ${nameOfDefinition(node)}`, own, returnType && textOf(source, returnType), indent) +
    text.slice(headerEnd, bodyStart) +
    lines(body);

  const giveBack = `return tmp_path${givesBoth && value ? `, ${textOf(source, value)}` : ""}`;
  const last = (text[end - 1] === "\n" ? "" : "\n") + (ending ? "" : lines([giveBack]));
  const skipped = /^\s*\n/.test(text.slice(bodyStart, lineEnd(text, bodyStart))) ? lineEnd(text, bodyStart) : bodyStart;
  return [
    { start, end: skipped, text: head },
    ...(ending ? [{ start: ending.statement.start, end: ending.statement.end, text: giveBack }] : []),
    { start: end, end, text: `${last}\n\n${copier}` },
  ];
}

function freeName(taken: ReadonlySet<string>, wanted: string): string {
  const name = wanted.replace(/[^\p{L}\d_]/gu, "_");
  return taken.has(name) ? freeName(taken, `${name}_`) : name;
}

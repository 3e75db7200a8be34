import { ts } from "ts-morph";
import { folderOf, join, nameOf } from "../../../engine/tree/paths.js";
import { type Codebase, perCodebase } from "../resolve/codebase.js";
import { nameOfValue } from "../resolve/values.js";
import { originalName } from "../syntax/imports.js";
import { assignmentIn, findAll, isInside, memberName } from "../syntax/nodes.js";
import { parse, perNode, type ScriptSource } from "../syntax/source.js";
import { dependenciesOf } from "./dependencies.js";
import { ancestorsOf, firstRegistration, type OutlineItem, outlineOf, registrationOf } from "./outline.js";

export interface SnapshotFile {
  readonly source: ScriptSource;
  /** The comment that says which format the file has. */
  readonly head: string;
  readonly entries: readonly SnapshotEntry[];
}

export interface SnapshotEntry {
  /** The test's titles and a number. Absent if the file is not in the runner's format. */
  readonly key: string | undefined;
  readonly text: string;
  /** The tests that it may belong to. Empty if it is obsolete. */
  readonly owners: readonly OutlineItem[];
}

export function snapshotPath(path: string): string {
  return join(folderOf(path), "__snapshots__", `${nameOf(path)}.snap`);
}

/** The `.snap` file of a test file. */
export const snapshotsOf = perCodebase((code: Codebase, file: ScriptSource): SnapshotFile | undefined => {
  const blob = code.tree.get(snapshotPath(file.path));
  if (!blob) return undefined;
  const source = parse(blob, snapshotPath(file.path));
  const { tests } = outlineOf(code, file);
  const { statements } = source.ast;
  if (source.fault || statements.some((statement) => keyOfEntry(statement) === undefined)) {
    const entry = { key: undefined, text: Buffer.from(blob.bytes()).toString(), owners: tests };
    return { source, head: "", entries: [entry] };
  }
  const patterns = tests.map((test) => ({ test, ...patternOf(code, test) }));
  const entries = statements.map((statement) => {
    const key = keyOfEntry(statement) ?? "";
    const fitting = patterns.filter(({ pattern }) => pattern.test(key));
    const taking = preferring(fitting, ({ test }) => dependenciesOf(code, test).some(takesSnapshot));
    const owners = preferring(taking, ({ exact }) => exact?.test(key) ?? false).map(({ test }) => test);
    return { key, text: statement.getText(), owners };
  });
  // If a test takes snapshots but matches no entry, the runner may write its title differently.
  const placed = new Set(entries.flatMap(({ owners }) => owners));
  const empty = tests.filter((test) => !placed.has(test) && dependenciesOf(code, test).some(takesSnapshot));
  return {
    source,
    head: source.text.slice(0, statements[0]?.getStart()).trim(),
    entries: entries.map((entry) => (entry.owners.length > 0 ? entry : { ...entry, owners: empty })),
  };
});

function keyOfEntry(statement: ts.Statement): string | undefined {
  const key = assignmentIn(statement)?.left;
  return key && memberName(key);
}

const takesSnapshot = perNode(({ node, body }: OutlineItem): boolean => {
  const isMatcher = ({ expression }: ts.CallExpression) =>
    /(?<!Inline|File)Snapshot/.test(originalName(expression) ?? "");
  return !body && findAll(node, ts.isCallExpression).some(isMatcher);
});

function preferring<Item>(items: readonly Item[], isBetter: (item: Item) => boolean): readonly Item[] {
  const better = items.length > 1 ? items.filter(isBetter) : items;
  return better.length > 0 ? better : items;
}

/** Vitest joins titles with ` > ` and Jest with a space. A hint can follow them. */
function patternOf(code: Codebase, test: OutlineItem): { pattern: RegExp; exact: RegExp | undefined } {
  const titles = [...ancestorsOf(test), test].map((item) => titlePattern(code, item)).filter((title) => title !== "");
  const name = titles.join(" (?:> )?");
  const exact = name.includes(".*") ? undefined : new RegExp(`^${name} \\d+$`, "s");
  return { pattern: new RegExp(`^${name}(?:(?: > |: ).*)? \\d+$`, "s"), exact };
}

function titlePattern(code: Codebase, { call, role, node }: OutlineItem): string {
  const title = call?.arguments[0];
  const isWhole = ts.isExpressionStatement(node) && node.expression === call;
  if (!call || !title || !(isWhole || ts.isIterationStatement(node, false))) return ".*";
  const registers = registrationOf(code, call);
  const registersOthers = (other: ts.Node) =>
    !isInside(other, call) && !isInside(call, other) && firstRegistration(code, other);
  if (!registers || (!isWhole && findAll(node, ts.isCallExpression).some(registersOthers))) return ".*";
  const isTable = /\.(each|for)\(/.test(nameOfValue(code, call.expression));
  const fixed = fixedTextsOf(title).flatMap((text) => (isTable ? text.split(/%[\w#$%]|\$[\w.#]+/) : text));
  const pattern = fixed
    .map((text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/\s/g, "(?:\\s|\\\\[nr])"))
    .join(".*");
  return role === "test" && registers === "describe" ? `${pattern}.*` : pattern;
}

/** The known parts of a title. Any text can be between them. */
function fixedTextsOf(title: ts.Node): string[] {
  if (ts.isTemplateExpression(title))
    return [title.head.text, ...title.templateSpans.map(({ literal }) => literal.text)];
  return ts.isStringLiteralLike(title) ? [title.text] : ["", ""];
}

import type { FakeReport } from "../engine/tools/fake.js";
import { code, count } from "../engine/words.js";
import { escapeControls, type Terminal, wrapped } from "./terminal.js";
import { page, section } from "./text.js";
import type { FixView } from "./view.js";

const ROLES = {
  fake: "the fake",
  support: "code shared by all fakes",
  completeness: "fails when the fake is out of date",
  contract: "runs against the fake and the real one",
} as const;

export function fakeText({ report, applied }: FixView<FakeReport>, terminal: Terminal): string {
  const { name, contract, members, files, notes } = report;
  const { colors, width } = terminal;
  const column = Math.max(...files.map(({ path }) => escapeControls(path).length));
  const rows = files.map(
    ({ path, role, status }) =>
      `  ${status.padEnd(9)}${escapeControls(path).padEnd(column)}  ${colors.dim(ROLES[role])}`,
  );
  const what = `${code(name)}, with ${count(members.length, "member")} of ${code(contract.name)}`;
  const isCurrent = files.every(({ status }) => status === "kept");
  const headline = isCurrent ? `${code(name)} is up to date.` : `${applied ? "Wrote" : "Would write"} ${what}.`;
  const tasks = notes.flatMap((note) => wrapped(note, 2, width));
  return page([
    section("Files", rows, terminal),
    section("Left for you", tasks, terminal),
    [colors.bold(escapeControls(headline))],
  ]);
}

import type { Inspector } from "../facts/quality.js";
import type { Suite } from "../model/language.js";
import type { Assessment, Test, TestFile } from "../model/suite.js";
import type { Tree } from "../tree/tree.js";
import type { Facts } from "./facts.js";

/** The whole suite, as far as `check` asks about it, from one in which some files are blank. */
export function replayed(shown: Suite, tree: Tree, facts: Facts): Suite {
  const originals = new Map(shown.files.map((file) => [file.path, file]));
  const files = facts.list("outline", shown.files.map(outlineOf)).map((outline): TestFile => {
    const original = () => present(originals.get(outline.path));
    return {
      ...outline,
      tests: outline.tests.map((test, index) => new ReplayedTest(test, facts, outline.path, index, original)),
      get fileWide() {
        return facts.ask(outline.path, "fileWide", 0, () => original().fileWide);
      },
    };
  });
  return {
    ...shown,
    tree,
    files,
    unreadable: facts.list("unreadable", shown.unreadable),
    inspect: async () => replayedInspector(await shown.inspect(), facts),
  };
}

function outlineOf({ path, root, lines, aliases, scenario, colocated, tests }: TestFile) {
  return {
    path,
    root,
    lines,
    aliases,
    scenario,
    colocated,
    tests: tests.map(({ id, line, lines }) => ({ id, line, lines })),
  };
}

class ReplayedTest implements Test {
  readonly id: string;
  readonly line: number;
  readonly lines: number;

  constructor(
    outline: Pick<Test, "id" | "line" | "lines">,
    readonly facts: Facts,
    readonly path: string,
    readonly index: number,
    readonly originalFile: () => TestFile,
  ) {
    this.id = outline.id;
    this.line = outline.line;
    this.lines = outline.lines;
  }

  ask<Answer>(question: string, workOut: (original: Test) => Answer): Answer {
    return this.facts.ask(this.path, question, this.index, () =>
      workOut(present(this.originalFile().tests[this.index])),
    );
  }

  get container() {
    return this.ask("container", ({ container }) => container);
  }

  get ties() {
    return this.ask("ties", ({ ties }) => ties);
  }

  get needs() {
    return this.ask("needs", ({ needs }) => needs);
  }

  assess(): Assessment {
    return new ReplayedAssessment(this);
  }
}

/** The ceiling and the doubt cost a language more than the rest, so they are asked for only when they are read. */
class ReplayedAssessment implements Assessment {
  readonly floor: Assessment["floor"];
  readonly declared: Assessment["declared"];
  readonly evidence: Assessment["evidence"];
  readonly symbols: Assessment["symbols"];
  readonly command: Assessment["command"];

  constructor(readonly test: ReplayedTest) {
    // As a list it takes half the room.
    [this.floor, this.declared, this.evidence, this.symbols, this.command] = test.ask("assess", (original) => {
      const { floor, declared, evidence, symbols, command } = original.assess();
      return [floor, declared, evidence, symbols, command] as const;
    });
  }

  get ceiling() {
    return this.test.ask("ceiling", (original) => original.assess().ceiling);
  }

  get doubt() {
    return this.test.ask("doubt", (original) => original.assess().doubt);
  }
}

function replayedInspector(shown: Inspector, facts: Facts): Inspector {
  const inspected = facts.list(
    "inspected",
    shown.paths.map((path) => ({ path })),
  );
  const textOf = (path: string) => {
    const { text, format } = shown.textOf(path);
    return { text, format };
  };
  return {
    ...remembering({ ...shown, textOf }, facts),
    paths: inspected.map(({ path }) => path),
    pytest: shown.pytest && remembering(shown.pytest, facts),
  };
}

/** Each question is about a test, about a path, or about the whole project, and those last ones are cheap. */
function remembering<Questions extends object>(questions: Questions, facts: Facts): Questions {
  const entries = Object.entries(questions).map(([name, member]) => {
    const answer = (subject?: ReplayedTest | string) => {
      if (subject === undefined) return member();
      return typeof subject === "string"
        ? facts.ask(subject, name, 0, () => member(subject))
        : subject.ask(name, member);
    };
    return [name, typeof member === "function" ? answer : member];
  });
  return Object.fromEntries(entries);
}

function present<Value>(value: Value | undefined): Value {
  if (value === undefined) throw new Error("The cache remembers a test that the language does not find.");
  return value;
}

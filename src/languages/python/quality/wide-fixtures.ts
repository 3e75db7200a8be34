import type { WideFixture } from "../../../engine/facts/quality.js";
import { folderOf, nameOf } from "../../../engine/tree/paths.js";
import type { PythonTest } from "../discovery/cases.js";
import { fixtureCall, type PytestFixture } from "../discovery/fixtures.js";
import type { Session } from "../discovery/session.js";
import type { Module } from "../resolve/program.js";
import { isAsync } from "../syntax/definitions.js";
import { keywordArgument, stringValue, withoutCall } from "../syntax/expressions.js";
import { normalizedHashOf } from "./normalized-hash.js";
import { hasCallTo, snippetOf } from "./syntax-queries.js";

const SCOPES = ["function", "class", "module", "package", "session"];

function isWide({ scope }: PytestFixture): boolean {
  return SCOPES.indexOf(scope) > 0;
}

export function wideFixtureReader(session: Session) {
  const { program, setupOf } = session;
  const fixturesUsedBy = (test: PythonTest) => [...setupOf(test).fixtures.keys()];
  const { files } = program;
  const { table } = files.settings;
  const setting = (key: string) => (typeof table[key] === "string" ? table[key] : undefined);
  const isAuto = setting("asyncio_mode") === "auto" || /--asyncio-mode[= ]auto/.test(files.settings.options.join(" "));

  function loopOfTest(test: PythonTest): string | undefined {
    const mark = setupOf(test).marks.find(({ name }) => name === "asyncio");
    const given = keywordArgument(mark?.call, "loop_scope") ?? keywordArgument(mark?.call, "scope");
    // A hook can mark the tests, and an `event_loop` fixture is how older versions widen the loop.
    const addsMarks = session
      .conftestsOf(test.module.path)
      .some(({ source }) => hasCallTo(source.root, /^add_marker$/));
    if (addsMarks || setupOf(test).fixtureFor("event_loop") || !(mark || isAuto)) return undefined;
    return given ? stringValue(given) : (setting("asyncio_default_test_loop_scope") ?? "function");
  }

  /** The scope of an async fixture's loop. If no setting chooses it, it is the fixture's own scope. */
  function loopOfFixture({ code, scope }: PytestFixture): { scope: string; isChosen: boolean } | undefined {
    const call = isAsync(code.node) ? fixtureCall(program, code) : undefined;
    const decorator = program.externalName(code.module, withoutCall(call));
    if (!call || !(decorator.startsWith("pytest_asyncio.") || isAuto)) return undefined;
    const given = keywordArgument(call, "loop_scope");
    const chosen = given ? (stringValue(given) ?? scope) : setting("asyncio_default_fixture_loop_scope");
    return { scope: SCOPES.find((known) => known === chosen) ?? scope, isChosen: SCOPES.includes(chosen ?? "") };
  }

  function visibilityOf(module: Module): WideFixture["visibleTo"] {
    const { path } = module;
    if (nameOf(path) === "conftest.py") return folderOf(path) === files.rootAround(path) ? "all" : "folder";
    return session.plugins().includes(module) || session.casesIn(module).length === 0 ? "all" : "file";
  }

  function factOf({ code, name, scope, autouse }: PytestFixture, loopScope: string | undefined): WideFixture {
    const normalizedHash = autouse ? normalizedHashOf(program, code) : "";
    return {
      ...snippetOf(code, name),
      scope,
      autouse,
      visibleTo: visibilityOf(code.module),
      normalizedHash,
      loopScope,
    };
  }

  return {
    definedIn(module: Module): WideFixture[] {
      if (!module.source.text.includes("scope")) return [];
      const methods = session.casesIn(module).filter(({ classes }) => classes.length > 0);
      const fixtures = [...session.fixturesOf(module).values(), ...methods.flatMap(fixturesUsedBy)];
      const all = new Map(fixtures.map((fixture) => [fixture.code.node, fixture]));
      const own = [...all.values()].filter((fixture) => fixture.code.module === module && isWide(fixture));
      return own.map((fixture) => factOf(fixture, loopOfFixture(fixture)?.scope));
    },
    requestedBy: (test: PythonTest) => fixturesUsedBy(test).filter((fixture) => isWide(fixture) && !fixture.autouse),
    awaitedBy(test: PythonTest): WideFixture[] {
      const used = isAsync(test.code.node) ? fixturesUsedBy(test).filter(isWide) : [];
      const unchosen = used.filter((fixture) => loopOfFixture(fixture)?.isChosen === false);
      return unchosen.map((fixture) => factOf(fixture, loopOfTest(test)));
    },
  };
}

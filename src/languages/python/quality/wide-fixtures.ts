import { memoize } from "../../../engine/collections.js";
import type { WideFixture } from "../../../engine/facts/quality.js";
import { folderOf, isWithin, nameOf } from "../../../engine/tree/paths.js";
import type { PythonTest } from "../discovery/cases.js";
import { type Fixture, fixtureCall } from "../discovery/fixtures.js";
import { marksOf } from "../discovery/marks.js";
import type { Session } from "../discovery/session.js";
import { settingsTable } from "../discovery/settings.js";
import type { Cast } from "../discovery/test-setup.js";
import type { Module } from "../resolve/program.js";
import { keywordArgument, stringValue } from "../syntax/expressions.js";
import { child } from "../syntax/node.js";
import { isAsync } from "./contracts.js";
import { likenessOf } from "./normalized-hash.js";
import { quoteOf } from "./reading.js";

const SCOPES = ["function", "class", "module", "package", "session"];

export function isWide({ scope }: Fixture): boolean {
  return SCOPES.indexOf(scope) > 0;
}

export function wideFixturesOf(session: Session, castOf: (test: PythonTest) => Cast) {
  const { program } = session;
  const { files } = program;
  const table = settingsTable(files.tree, files.settings.root) ?? {};
  const setting = (key: string) => (typeof table[key] === "string" ? table[key] : undefined);
  const isAuto = setting("asyncio_mode") === "auto" || /--asyncio-mode[= ]auto/.test(files.settings.options.join(" "));

  function loopOfTest(test: PythonTest): string | undefined {
    const mark = marksOf(program, test).find(({ name }) => name === "asyncio");
    const given = keywordArgument(mark?.call, "loop_scope") ?? keywordArgument(mark?.call, "scope");
    // A hook can mark the tests, and an `event_loop` fixture is how older versions widen the loop.
    const isArranged =
      castOf(test).fixtureFor("event_loop") ||
      session.conftestsOf(test.module.path).some(({ source }) => /add_marker/.test(source.text));
    if (isArranged || !(mark || isAuto)) return undefined;
    return given ? stringValue(given) : (setting("asyncio_default_test_loop_scope") ?? "function");
  }

  /** The scope of an async fixture's loop. With `isChosen` false, it only follows the fixture's own scope. */
  function loopOfFixture({ code, scope }: Fixture): { scope: string; isChosen: boolean } | undefined {
    const call = isAsync(code.node) ? fixtureCall(program, code) : undefined;
    const maker = program.externalName(code.module, child(call, "function") ?? call);
    if (!call || !(maker.startsWith("pytest_asyncio.") || isAuto)) return undefined;
    const given = keywordArgument(call, "loop_scope");
    const chosen = given ? (stringValue(given) ?? scope) : setting("asyncio_default_fixture_loop_scope");
    return { scope: SCOPES.find((known) => known === chosen) ?? scope, isChosen: SCOPES.includes(chosen ?? "") };
  }

  const seesAllTests = memoize((folder: string) => session.paths().every((path) => isWithin(path, folder)));

  function isAtRoot(module: Module): boolean {
    const { path } = module;
    if (nameOf(path) === "conftest.py")
      return folderOf(path) === files.rootAround(path) || seesAllTests(folderOf(path));
    return session.plugins().includes(module) || session.casesIn(module).length === 0;
  }

  function described(fixture: Fixture, loop: string | undefined): WideFixture {
    const { code, name, scope, autouse } = fixture;
    const shortLoop = SCOPES.slice(0, SCOPES.indexOf(scope)).find((narrower) => narrower === loop);
    const likeness = autouse ? likenessOf(program, code) : "";
    return { ...quoteOf(code, name), scope, autouse, isAtRoot: isAtRoot(code.module), likeness, shortLoop };
  }

  return {
    definedIn(module: Module): WideFixture[] {
      if (!module.source.text.includes("scope")) return [];
      const ofClasses = session
        .casesIn(module)
        .flatMap((test) => (test.classes.length > 0 ? castOf(test).fixtures : []));
      const all = new Map(
        [...session.fixturesOf(module).values(), ...ofClasses].map((fixture) => [fixture.code.node, fixture]),
      );
      const own = [...all.values()].filter((fixture) => fixture.code.module === module && isWide(fixture));
      return own.map((fixture) => described(fixture, loopOfFixture(fixture)?.scope));
    },
    clashingWith(test: PythonTest): WideFixture[] {
      const used = isAsync(test.code.node) ? castOf(test).fixtures.filter(isWide) : [];
      const unchosen = used.filter((fixture) => loopOfFixture(fixture)?.isChosen === false);
      return unchosen.map((fixture) => described(fixture, loopOfTest(test))).filter(({ shortLoop }) => shortLoop);
    },
  };
}

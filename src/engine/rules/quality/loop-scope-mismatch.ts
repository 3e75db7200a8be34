import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";

const SCOPES = ["function", "class", "module", "package", "session"];

export const loopScopeMismatch: QualityRule = {
  name: "loop-scope-mismatch",
  severity: "error",
  runners: ["pytest"],
  docs: `A wide-scoped async fixture is tied to an event loop that ends before it does.

\`\`\`python
@pytest_asyncio.fixture(scope="session", loop_scope="function")
async def pool(): ...
\`\`\`

pytest-asyncio rejects a fixture whose loop scope is narrower than its own scope, whether that comes from \`loop_scope\`
or from \`asyncio_default_fixture_loop_scope\`. With neither, the fixture gets a wide loop and each test gets its own, so
what the fixture opened is "attached to a different loop". Give the fixture and its tests the same \`loop_scope\`.

Fixtures that anyio or trio runs are not reported. Neither is a project that has an \`event_loop\` fixture.`,

  *check({ suite, facts, paths }) {
    const defined = paths.flatMap(facts.wideFixturesIn);
    const used = suite.files.flatMap(({ tests }) => tests.flatMap(facts.asyncFixturesOf));
    for (const [fixtures, who, whom] of [
      [defined, "it runs", "it"],
      [used, "tests use it", "it and them"],
    ] as const) {
      for (const { path, line, text: about, scope, loopScope } of fixtures) {
        if (!loopScope || !SCOPES.slice(0, SCOPES.indexOf(scope)).includes(loopScope)) continue;
        const message =
          `${code(about)} lasts for the ${scope}, but ${who} on a loop that lasts for one ${loopScope}. ` +
          `Give ${whom} ${code(`loop_scope="${scope}"`)}.`;
        yield { path, line, about, message };
      }
    }
  },
};

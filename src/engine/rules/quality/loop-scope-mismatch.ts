import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";

export const loopScopeMismatch: QualityRule = {
  name: "loop-scope-mismatch",
  severity: "error",
  pytestOnly: true,
  docs: `A wide async fixture is tied to an event loop that ends before it does.

\`\`\`python
@pytest_asyncio.fixture(scope="session", loop_scope="function")
async def pool(): ...
\`\`\`

pytest-asyncio refuses a fixture whose loop is narrower than its scope, whether by \`loop_scope\` or by
\`asyncio_default_fixture_loop_scope\`. With neither, the fixture gets a wide loop while its tests each get their own, and
what it opened is "attached to a different loop". Give the fixture and its tests the same \`loop_scope\`.

Fixtures that anyio or trio runs are left alone, and so is a project that has an \`event_loop\` fixture.`,

  *check({ suite, inspector: { pytest }, paths }) {
    if (!pytest) return;
    const ownFault = paths.flatMap(pytest.wideFixturesIn).filter(({ shortLoop }) => shortLoop);
    const usersFault = suite.files.flatMap(({ tests }) => tests.flatMap(pytest.loopClashesOf));
    for (const [fixtures, who, whom] of [
      [ownFault, "it runs", "it"],
      [usersFault, "tests use it", "it and them"],
    ] as const) {
      for (const { path, line, text: about, scope, shortLoop } of fixtures) {
        const message =
          `${code(about)} lasts for the ${scope}, but ${who} on a loop that lasts for one ${shortLoop}. ` +
          `Give ${whom} ${code(`loop_scope="${scope}"`)}.`;
        yield { path, line, about, message };
      }
    }
  },
};

import { expect, it } from "vitest";
import { DEFAULT_CONFIG } from "../../../src/config/defaults.js";
import { stats } from "../../../src/engine/tools/stats.js";
import { treeOf } from "../../../src/engine/tree/tree.js";
import { LANGUAGES } from "../../../src/languages/all.js";
import { statsText } from "../../../src/report/stats.js";
import { PIPE } from "../../../src/report/terminal.js";
import { PYTEST, VITEST } from "../../support/tools.js";

const TREE = treeOf({
  ...PYTEST,
  ...VITEST,
  "tests/conftest.py":
    "import pytest\nfrom unittest import mock\n\n@pytest.fixture\ndef clock():\n    return mock.Mock()\n",
  "tests/test_disk.py": 'def test_writes(tmp_path):\n    assert (tmp_path / "a").write_text("b")\n',
  "tests/unit/test_send.py": `from unittest.mock import Mock, patch

class TestSend:
    @patch("os.getpid")
    def test_calls(self, getpid):
        send = Mock()
        send(1)
        send.assert_called_once_with(1)
        getpid.assert_not_called()

class TestAgain(TestSend):
    pass
`,
  "web/send.test.ts": `import { expect, it, vi } from "vitest";
it("calls", () => {
  const send = vi.fn();
  vi.spyOn(Date, "now");
  expect(send).not.toHaveBeenCalled();
});
`,
});

it("counts each place in the code once, and lists the most mocked file first", async () => {
  const { files, totals } = await stats(TREE, LANGUAGES, DEFAULT_CONFIG);
  expect(files.map(({ path, mocks, patches, callAssertions }) => [path, mocks, patches, callAssertions])).toEqual([
    ["tests/unit/test_send.py", 1, 1, 2],
    ["web/send.test.ts", 1, 1, 1],
    ["tests/conftest.py", 1, 0, 0],
    ["tests/test_disk.py", 0, 0, 0],
  ]);
  expect(totals).toEqual({
    tests: { unit: 3, integration: 1, e2e: 0 },
    placed: { unit: 3, integration: 0, e2e: 0 },
    mocks: 3,
    patches: 2,
    callAssertions: 3,
  });
});

it("counts only what is in scope", async () => {
  const { totals } = await stats(TREE, LANGUAGES, DEFAULT_CONFIG, { scope: ["web"] });
  expect(totals).toMatchObject({ tests: { unit: 1, integration: 0 }, mocks: 1 });
});

it("draws each tier against its target, and says how many files it leaves out", async () => {
  const report = { target: DEFAULT_CONFIG.target, ...(await stats(TREE, LANGUAGES, DEFAULT_CONFIG)) };
  const text = statsText(report, 1, PIPE);
  expect(text).toMatch(/integration +1 +0 +25% +20% +█{8}\|██\n/);
  expect(text).toContain("tests/unit/test_send.py\n    … and 2 more files");
});

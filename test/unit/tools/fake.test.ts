import { expect, it } from "vitest";
import { fake } from "../../../src/engine/tools/fake.js";
import { treeOf } from "../../../src/engine/tree/tree.js";
import { LANGUAGES } from "../../../src/languages/all.js";
import { filesAfter, PYTEST, textsOf, VITEST } from "../../support/tools.js";

const protocol = (name) =>
  `from typing import Protocol\n\nclass ${name}(Protocol):\n    def send(self, to: str) -> bool: ...\n`;
const FILES = {
  ...PYTEST,
  ...VITEST,
  "post/__init__.py": "",
  "post/mail.py": `${protocol("Mailer")}\nclass Smtp:\n    def __init__(self, host): ...\n`,
  "post/a.py": protocol("Twin"),
  "post/b.py": protocol("Twin"),
  "web/clock.ts": "export interface Clock { now(): number }\ninterface Hidden { a(): void }\nexport class Wall {}\n",
};

const faked = (request, files = {}) => fake(treeOf({ ...FILES, ...files }), LANGUAGES, request);

it.each([
  ["Mailer", "post/mail.py"],
  ["post.mail.Mailer", "post/mail.py"],
  ["post.Mailer", "post/mail.py"],
  ["post.b:Twin", "post/b.py"],
  ["./post/a.py::Twin", "post/a.py"],
  ["web/clock.ts#Clock", "web/clock.ts"],
])("finds %s", async (symbol, path) => {
  expect((await faked({ symbol })).report.contract.path).toBe(path);
});

it.each([
  [{ symbol: "Twin" }, /ambiguous: there are `post\/a.py::Twin` and `post\/b.py::Twin`/],
  [{ symbol: "other.Mailer" }, /no class or interface `other.Mailer`. It has `post\/mail.py::Mailer`/],
  [{ symbol: "a b" }, /is not a type name/],
  [{ symbol: "Smtp" }, /not a Protocol or an ABC/],
  [{ symbol: "Wall" }, /not an interface or an abstract class/],
  [{ symbol: "Hidden" }, /does not export `Hidden`/],
  [{ symbol: "Mailer", real: "Missing" }, /no class or interface `Missing`/],
  [{ symbol: "Mailer", real: "post.a.Twin" }, /not a concrete class/],
  [{ symbol: "Clock", real: "Clock" }, /not a concrete class/],
])("refuses %o", async (request, message) => {
  await expect(faked(request)).rejects.toThrow(message);
});

it("refuses to hide a module called fakes", async () => {
  await expect(faked({ symbol: "Mailer" }, { "tests/fakes.py": "" })).rejects.toThrow(/would hide `tests\/fakes.py`/);
});

it("refuses to make a package of a folder whose tests import their neighbours", async () => {
  const files = { "tests/fakes/old.py": "", "tests/fakes/test_old.py": "import old\ndef test_old(): ...\n" };
  await expect(faked({ symbol: "Mailer" }, files)).rejects.toThrow(
    /would break an import in `tests\/fakes\/test_old.py`/,
  );
});

it("refuses a file that has the name of the shared module, and is something else", async () => {
  await expect(faked({ symbol: "Mailer" }, { "tests/fakes/faking.py": "x = 1\n" })).rejects.toThrow(/Rename the file/);
});

it("replaces an edited fake only by force, and never a contract test", async () => {
  const request = { symbol: "Mailer", real: "Smtp" };
  const written = filesAfter(treeOf(FILES), (await faked(request)).changes);
  expect((await faked(request, written)).changes.size).toBe(0);

  const edited = {
    ...written,
    "tests/fakes/fake_mailer.py": "# Mine\n",
    "tests/fakes/test_mailer_contract.py": "# Mine\n",
  };
  await expect(faked(request, edited)).rejects.toThrow(/fake_mailer.py` already exists. Pass `--force`/);
  const { changes } = await faked({ ...request, force: true }, edited);
  expect(Object.keys(textsOf(changes))).toEqual(["tests/fakes/fake_mailer.py"]);
});

it("says what a person has to give the real class", async () => {
  const { report } = await faked({ symbol: "Mailer", real: "Smtp" });
  expect(report.notes).toEqual(["The contract test skips what it cannot build: give it `host` for `Smtp`."]);
});

it("puts the completeness test where the runner collects it", async () => {
  const { changes, report } = await faked(
    { symbol: "Clock" },
    {
      "vitest.config.ts": 'export default { test: { include: ["web/**/*.spec.ts"] } };',
      "web/a.spec.ts": 'it("a", () => {});',
    },
  );
  expect(textsOf(changes)["web/fake-clock.spec.ts"]).toContain('declared("../tests/fakes/fake-clock.ts", "FakeClock")');
  expect(report.notes).toEqual([]);
});

it("spells names as the interface's own module means them", async () => {
  const source = `import abc, socket, sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    if sys.version_info >= (3, 11):
        from typing import Self
    else:
        from typing_extensions import Self

class Hooks(abc.ABC):
    def socket(self, family: int = socket.AF_INET) -> "Self":
        return self
`;
  const { changes } = await faked({ symbol: "Hooks" }, { "post/hooks.py": source });
  const text = textsOf(changes)["tests/fakes/fake_hooks.py"];
  expect(text).toContain("\nimport socket\n");
  expect(text).toContain("if TYPE_CHECKING:\n    from typing_extensions import Self\n");
  expect(text).toContain("def socket(self, family: int = socket.AF_INET) -> Self:");
});

it("reads a Python contract from its code, whatever its comments and aliases say", async () => {
  const contract = `from pathlib import Path as P
from typing import Literal as L, Protocol

class Store(Protocol):
    size: dict[  # not a ClassVar
        str, int
    ]
    def open(self, mode: L["Store"]) -> None: ...

class Disk:
    def __init__(self, root: P, options: dict[  # keys are Path objects
        str, int
    ]): ...
`;
  const { changes, report } = await faked({ symbol: "Store", real: "Disk" }, { "post/store.py": contract });
  expect(report.members).toEqual(["size", "open"]);
  expect(report.notes).toEqual([expect.stringContaining("give it `options` for `Disk`")]);
  expect(Buffer.from(changes.get("tests/fakes/fake_store.py").bytes()).toString()).toContain('mode: L["Store"]');
});

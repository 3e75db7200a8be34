// fix-tests: scenario-name-ok

import { spawnSync } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { fakeInCheckout } from "../../src/local/fake.js";
import { openCheckout } from "../../src/local/open.js";
import { applyChanges } from "../../src/workspace/apply.js";
import { folderWith, REPOSITORY, writeFiles } from "../support/folder.js";
import { PYTHON_INTERFACES, TYPESCRIPT_INTERFACES } from "../support/interfaces.js";

async function withFakes(files, requests) {
  const root = folderWith(files);
  symlinkSync(join(REPOSITORY, "node_modules"), join(root, "node_modules"));
  for (const [symbol, real] of requests) {
    const checkout = await openCheckout([root]);
    await applyChanges(checkout, (await fakeInCheckout(checkout, { symbol, real })).changes);
  }
  const env = { ...process.env, NO_COLOR: "1", PATH: `${join(root, "node_modules/.bin")}:${process.env.PATH}` };
  return {
    run: (line) => spawnSync("sh", ["-c", `${line} 2>&1`], { cwd: root, env, encoding: "utf8" }),
    edit: (path, old, now) => writeFiles(root, { [path]: readFileSync(join(root, path), "utf8").replace(old, now) }),
  };
}

const PYTHON_USE = `import asyncio

import pytest

from post.models import Letter

from .fake_mailer import FakeMailer
from .faking import Call, UnansweredCallError


def test_answers_and_records() -> None:
    mailer, letter = FakeMailer(), Letter()
    with pytest.raises(UnansweredCallError, match="flush"):
        asyncio.run(mailer.flush(2))
    mailer.on_send.returns(False, True)
    assert [mailer.send(letter) for _ in range(3)] == [False, True, True]
    assert mailer.calls[0] == Call("flush", {"timeout": 2})
    assert mailer.on_send.calls[0] == {"letter": letter, "to": None, "retries": 3, "mode": "b"}
    mailer.sender = "me"
    assert mailer.sender == "me"
    mailer.on_len.raises(OSError())
    with pytest.raises(OSError):
        len(mailer)
`;

it("writes Python fakes that pass mypy, and whose tests fail once they fall behind", async () => {
  const { run, edit } = await withFakes({ ...PYTHON_INTERFACES, "tests/fakes/test_use.py": PYTHON_USE }, [
    ["Mailer", "Smtp"],
    ["Repo"],
    ["LetterRepo", "DiskRepo"],
  ]);
  expect(run("mypy tests").stdout).toMatch(/^Success/);
  expect(run("pytest -q")).toMatchObject({ status: 0, stdout: expect.stringContaining("7 passed, 1 skipped") });

  edit("src/post/ports.py", "    sender: str\n", "$&    def bounce(self) -> None: ...\n");
  edit("src/post/ports.py", "def find(self, key: int) -> T", "def find(self, code: int) -> T");
  const { stdout } = run("pytest -q -k complete");
  expect(stdout).toContain("bounce is missing");
  expect(stdout).toContain("find has other parameters");
});

const TYPESCRIPT_USE = `import { FakeMailer } from "./fakes/fake-mailer.js";
import { UnansweredCallError } from "./fakes/faking.js";

it("answers and records", async () => {
  const mailer = new FakeMailer();
  expect(() => mailer.close()).toThrow(UnansweredCallError);
  expect(() => mailer.sender).toThrow("sender has no answer");
  mailer.send.resolves([true]);
  expect(await mailer.send("a")).toEqual([true]);
  expect(mailer.calls).toEqual([{ method: "close", args: [] }, { method: "send", args: ["a"] }]);
  expect(mailer.send.calls).toEqual([["a"]]);
  // @ts-expect-error An answer has the method's type.
  mailer.send.resolves("yes");
});
`;

const TRANSFORM = `const { ts } = require("ts-morph");
exports.process = (text) => ({ code: ts.transpile(text, { module: "commonjs", target: "es2022" }) });
`;
const JEST = { transform: { "\\.ts$": "./transform.cjs" }, moduleNameMapper: { "^(\\..*)\\.js$": "$1" } };

it.each([
  ["vitest run", "vitest", { type: "module" }],
  ["jest", "@jest/globals", { jest: JEST }],
])(
  "writes TypeScript fakes that pass tsc, and whose tests fail under %s once they fall behind",
  async (test, api, more) => {
    const files = {
      ...TYPESCRIPT_INTERFACES,
      "package.json": JSON.stringify({ scripts: { test }, ...more }),
      "transform.cjs": TRANSFORM,
      "test/use.test.ts": `import { expect, it } from "${api}";\n${TYPESCRIPT_USE}`,
    };
    const { run, edit } = await withFakes(files, [["Mailer"], ["Repo", "MemRepo"], ["BaseStore", "DiskStore"]]);
    expect(run("tsc")).toMatchObject({ status: 0, stdout: "" });
    expect(run(test)).toMatchObject({ status: 0, stdout: expect.stringContaining("7 passed") });

    edit("src/mail.ts", "  timeout?: number\n", "$&  bounce<T>(letter: T): void\n");
    edit("src/mail.ts", "all: () => T[] }", "all: () => T[]; count(): number }");
    edit("src/mail.ts", "  private secret", "  abstract drop(): void\n$&");
    const { stdout } = run(`${test} fake-`);
    expect(stdout).toContain("3 failed");
    for (const member of ["bounce", "count", "drop"]) expect(stdout).toContain(`"${member}"`);
  },
);

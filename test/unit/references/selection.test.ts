// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the variables of workflows and shells
import { describe, expect, it } from "vitest";
import { type Places, relocate } from "../../support/references.js";

const promotion = (folder: string, name: (stem: string) => string): Places => ({
  [`${folder}/unit/${name("a")}`]: `${folder}/integration/${name("a")}`,
  [`${folder}/unit/${name("b")}`]: `${folder}/unit/${name("b")}`,
  [`${folder}/integration/${name("c")}`]: `${folder}/integration/${name("c")}`,
});
const PYTHON = promotion("tests", (stem) => `test_${stem}.py`);
const NODE = promotion("test", (stem) => `${stem}.test.ts`);

const CI = ".github/workflows/ci.yml";
const ci = (...commands: string[]) => ({
  [CI]: JSON.stringify({ jobs: { a: { steps: commands.map((run) => ({ run })) } } }),
});
const scripts = (commands: object) => ({ "package.json": JSON.stringify({ scripts: commands }) });
const MAKEFILE =
  "DIR ?= tests/unit\nall: unit slow\nunit:\n\t@pytest $(DIR)\nslow:\n\tpytest \\\n\t  tests/integration\n";
const TOX =
  "[tox]\nenvlist = py\n[testenv]\ncommands = pytest {posargs:tests/unit}\n[testenv:slow]\ncommands = pytest tests/integration\n";
const NOX =
  'def unit(session):\n    session.run("pytest", *(session.posargs or ["tests/unit"]))\ndef slow(s):\n    s.run("pytest", "tests/integration")\n';
const matrix = (values: string) =>
  `jobs:\n  a:\n    strategy: {matrix: {suite: [${values}]}}\n    steps:\n    - run: pytest tests/\${{ matrix.suite }}\n`;

describe("a test that moves from unit to integration", () => {
  it.each<Record<string, string>>([
    ci("python -m pytest -q tests/unit"),
    ci("pip install pytest", "uv run --with pytest coverage run -m pytest ./tests/unit/ > out.log 2>&1"),
    ci("pytest --cov tests --ignore=tests/integration"),
    ci("pytest --ignore-glob '*/integration/*'"),
    ci("pytest --deselect tests/integration"),
    ci('pytest -k "not (slow or integration)"'),
    ci("pytest tests/unit", "pytest tests/integration -m slow"),
    ci("pytest tests/unit/test_*.py"),
    ci("pytest tests\\unit"),
    ci("cd tests\npytest unit"),
    ci("(cd tests/unit && pytest); echo pytest"),
    ci("docker run -v $PWD:/app image sh -c 'pytest /app/tests/unit'"),
    ci("pytest $GITHUB_WORKSPACE/tests/unit $EXTRA"),
    ci('SUITE=tests/unit # the fast ones\npytest "${SUITE}"'),
    ci("pytest $(find tests/unit -name 'test_*.py' | sort)"),
    {
      [CI]: "jobs: {a: {uses: ./.github/workflows/b.yml, with: {dir: tests/unit}}}",
      ".github/workflows/b.yml": "run: pytest ${{ inputs.dir }}",
    },
    { [CI]: "env: {DIR: tests/unit}\nrun: sh test.sh", "test.sh": "pytest ${DIR:-tests}" },
    ci("pytest --pyargs tests.unit"),
    ci("pytest tests/unit bench"),
    ci("python -m unittest discover -s tests/unit"),
    { ...ci("python -m unittest discover -s tests"), "tests/unit/__init__.py": "" },
    { [CI]: matrix("unit") },
    { [CI]: "jobs: {a: {defaults: {run: {working-directory: tests/unit}}, steps: [{run: pytest}]}}" },
    { ".gitlab-ci.yml": "variables: {DIR: tests/unit}\ntest:\n  script:\n    - pytest $DIR\n" },
    { ".circleci/config.yml": "jobs: {a: {steps: [{run: {command: pytest tests/unit}}]}}" },
    { ".travis.yml": "env:\n- SUITE=unit\nscript: pytest tests/$SUITE" },
    { Jenkinsfile: "stage('test') { sh 'pytest tests/unit' }" },
    { ...ci("make unit"), Makefile: MAKEFILE },
    { ...ci("tox"), "tox.ini": TOX },
    { ...ci("nox -s unit"), "noxfile.py": NOX },
    { ...ci("./test.sh tests/unit"), "test.sh": 'pytest "$@"' },
    { "scripts/test.sh": "pytest --ignore tests/integration" },
    { justfile: "test dir='tests/unit':\n    pytest {{dir}}\n" },
    { Dockerfile: 'CMD ["pytest", "tests/unit"]' },
    { "pyproject.toml": '[tool.hatch.envs.default.scripts]\ntest = "pytest {args:tests/unit}"' },
    {
      "pyproject.toml":
        '[tool.tox.env_run_base]\ncommands = [["pytest", {replace = "posargs", default = ["tests/unit"]}]]',
    },
  ])("is held back by %j", (files) => {
    const { held, reasons } = relocate(files, PYTHON);
    expect(held).toEqual(["tests/unit/test_a.py"]);
    expect(reasons).toContain("would not run the test in `tests/integration/test_a.py`");
  });

  it.each<Record<string, string>>([
    ci("pytest"),
    ci("pytest tests/unit", "pytest -n 4 --cov src --some-plugin value"),
    ci("pytest -m 'not slow' tests"),
    ci("pytest tests/integration"),
    ci("pytest --ignore tests/integration", "pytest tests/integration"),
    ci("for suite in unit integration; do pytest tests/$suite; done"),
    ci("pytest tests/${{ inputs.suite }}"),
    ci("vitest run tests/unit"),
    { ...ci("pytest tests/unit"), ".github/workflows/nightly.yml": "steps: [{run: pytest tests/integration}]" },
    { [CI]: matrix("unit, integration") },
    { [CI]: "a: &a [*a]\nb: [" },
    { Makefile: MAKEFILE },
    { ...ci("make"), Makefile: MAKEFILE },
    { ...ci("make unit DIR=tests"), Makefile: MAKEFILE },
    { Makefile: "A = $(A) $(A)\na: a\n\t$(MAKE) a\n\tpytest $(A)\n" },
    { ...ci("tox -e py,slow"), "tox.ini": TOX },
    { ...ci("tox -- tests"), "tox.ini": TOX },
    { ...ci("nox"), "noxfile.py": NOX },
  ])("may move under %j", (files) => {
    expect(relocate(files, PYTHON).reasons).toBe("");
  });

  it.each<Record<string, string>>([
    scripts({ test: "vitest run unit" }),
    scripts({ test: "vitest run unit list" }),
    scripts({ test: "jest unit init" }),
    scripts({ test: "cross-env CI=1 vitest --dir test/unit" }),
    scripts({ test: "vitest --exclude '**/integration/**'" }),
    scripts({ test: "node node_modules/jest/bin/jest.js ./test/unit" }),
    scripts({ test: "jest --testPathPattern='unit/.*\\.ts$'" }),
    scripts({ test: "jest --testPathIgnorePatterns e2e integration" }),
    { ...ci("npm run unit"), ...scripts({ test: "vitest", unit: "npm test -- test/unit" }) },
    { ...ci("pnpm test test/unit"), ...scripts({ test: "vitest" }) },
  ])("is held back in a Node project by %j", (files) => {
    expect(relocate(files, NODE).held).toEqual(["test/unit/a.test.ts"]);
  });

  it.each<Record<string, string>>([
    scripts({ test: "vitest run --coverage --reporter dot" }),
    {
      ...ci("npm ci", "npm test"),
      ...scripts({ test: "run-s test:*", "test:a": "jest unit", "test:b": "jest integration" }),
      ".github/workflows/b.yml": "run: yarn test:a",
    },
  ])("may move in a Node project under %j", (files) => {
    expect(relocate(files, NODE).reasons).toBe("");
  });
});

describe("scripts that call each other in a cycle", () => {
  const chain = Array.from({ length: 3000 }, (_, index) => [`s${index}`, `npm run s${index + 1}`]);

  it.each<Record<string, string>>([
    scripts({ test: "vitest run unit", build: "turbo run build --filter=web" }),
    scripts({ test: "bun test integration; vitest run unit" }),
    scripts({ test: "vitest run unit", a: "pnpm b --x", b: "yarn a --y" }),
    scripts({ test: "vitest run unit", ...Object.fromEntries(chain) }),
    { Makefile: "test:\n\tvitest run unit\n\t$(MAKE) test DEPTH=$(DEPTH)x\n" },
    { "a.sh": './b.sh "$@" x', "b.sh": './a.sh "$@" y\nvitest run unit' },
  ])("are still read, in example %#", (files) => {
    expect(relocate(files, NODE).held).toEqual(["test/unit/a.test.ts"]);
  });

  it("are followed once with their new arguments", () => {
    const files = { ...ci("./test.sh unit"), "test.sh": "vitest run $1\ndocker run image ./test.sh integration" };
    expect(relocate(files, NODE).reasons).toBe("");
  });
});

it("does not let a test start running that is left out everywhere", () => {
  const files = ci("pytest --ignore tests/unit");
  expect(relocate(files, PYTHON).reasons).toContain("it would start to run");
  expect(relocate({ Makefile: "a:\n\tpytest --ignore tests/unit", ...ci("pytest") }, PYTHON).reasons).toBe("");
});

it("does not empty a folder that a command runs", () => {
  const files = { ...ci("pytest", "pytest tests/unit"), "tests/unit/conftest.py": "fixtures" };
  const { held, reasons } = relocate(files, { "tests/unit/test_a.py": "tests/e2e/test_a.py" });
  expect(held).toEqual(["tests/unit/test_a.py"]);
  expect(reasons).toContain("would be left without tests");
});

it("does not rename the only file that a keyword selects", () => {
  const files = ci("pytest", "pytest -k test_typing");
  expect(relocate(files, { "tests/test_typing.py": "tests/unit/test_typing.py" }).held).toEqual([]);
  expect(relocate(files, { "tests/test_typing.py": "tests/e2e/test_check.py" }).held).toEqual(["tests/test_typing.py"]);
});

it("does not trust an unknown variable to name a new folder", () => {
  const places = { "tests/unit/test_a.py": "tests/e2e/test_a.py", "tests/unit/test_b.py": "tests/unit/test_b.py" };
  expect(relocate(ci("pytest tests/$SUITE"), places).held).toEqual(["tests/unit/test_a.py"]);
});

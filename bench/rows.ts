import { appendFileSync, existsSync, readdirSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import { OP_KINDS } from "../src/engine/model/op.js";
import { axmAudit, sourceDistribution, tsc6 } from "./downloads.js";
import { generateSuite } from "./generate.js";
import { besideBench, type Cost, emptyFolder, inCopyOf, type Measured, measure, medians } from "./measure.js";

export interface Setup {
  /** Projects that lie on this machine, by row. */
  readonly folders: ReadonlyMap<string, string>;
  /** A Python 3.12. */
  readonly python: string;
  readonly runs: number | undefined;
  /** How many test files the large generated suite has. The small one has a tenth. */
  readonly files: number;
  readonly withAxm: boolean;
}

export type Line = { readonly label: string } & (
  | { readonly cost: Cost }
  /** How many times more `of` costs than `to`, and the bounds for that in wall time. */
  | { readonly of: Cost; readonly to: Cost; readonly atMost?: number; readonly atLeast?: number }
  | { readonly megabytes: number; readonly atMost: number }
);

const node = (...args: string[]) => [process.execPath, ...args];
const BIN = besideBench("../dist/cli/main.js");

/** Cold, unless it is given the cache of an earlier run. */
function fixTests(cwd: string, args: string[], cache = emptyFolder()): Measured {
  const statuses = args[0] === "check" ? [0, 1] : [0];
  return measure(node(BIN, ...args), { cwd, env: { FIX_TESTS_CACHE: cache }, statuses });
}

const apply = (project: string, ...args: string[]) =>
  inCopyOf(project, (copy) => fixTests(copy, ["fix", "--apply", ...args]));

/** Source and tests alone: docs and examples would raise the floor, and so flatter the ratio. */
function floor(project: string, name: string): Measured {
  const folders = ["src", name, "tests"].map((folder) => join(project, folder)).filter(existsSync);
  return measure(node(besideBench("floor.js"), ...folders));
}

function axm(project: string, python: string): Cost {
  const bin = axmAudit(python);
  const env = { PATH: bin + delimiter + process.env.PATH };
  const { output, megabytes } = inCopyOf(project, (cwd) =>
    measure([join(bin, "python"), besideBench("axm_fix.py")], { cwd, env }),
  );
  return { ...JSON.parse(output.trim().split("\n").at(-1) ?? ""), megabytes };
}

const pythonProject = (name: string, { folders, python }: Setup) =>
  folders.get(name) ?? sourceDistribution(name, python);

function* realSuite(name: string, setup: Setup): Iterable<Line> {
  const project = pythonProject(name, setup);
  const costs = medians(setup.runs ?? 5, { floor: () => floor(project, name), fix: () => apply(project) });
  yield { label: `floor on ${basename(project)}`, cost: costs.floor };
  yield { label: "cold fix --apply", cost: costs.fix };
  yield { label: "fix-tests to floor", of: costs.fix, to: costs.floor, atMost: 2.5 };
  if (!setup.withAxm) return;
  const rival = axm(project, setup.python);
  yield { label: "axm-audit, once", cost: rival };
  yield { label: "axm-audit to fix-tests", of: rival, to: costs.fix, atLeast: 30 };
}

function* vitest({ folders, runs = 3 }: Setup): Iterable<Line> {
  const project = folders.get("vitest");
  if (!project) throw new Error("Name a Vitest project with its packages installed: vitest=FOLDER.");
  const compiler = tsc6();
  // Of a project with references, the root config covers no file.
  const config = ["tsconfig.spec.json", "tsconfig.json"].find((name) => existsSync(join(project, name))) ?? ".";
  const tsc = (cwd: string) => measure(node(compiler, "--noEmit", "--project", config), { cwd, statuses: [0, 1, 2] });
  const costs = medians(runs, { tsc: () => inCopyOf(project, tsc), fix: () => apply(project) });
  yield { label: `tsc --noEmit -p ${config} on ${basename(project)}`, cost: costs.tsc };
  yield { label: "cold fix --apply", cost: costs.fix };
  yield { label: "fix-tests to tsc", of: costs.fix, to: costs.tsc, atMost: 2 };
}

function generated(files: number): string {
  const folder = emptyFolder();
  generateSuite(folder, files);
  return folder;
}

function* scale({ files, runs = 1 }: Setup): Iterable<Line> {
  const [few, many] = [generated(files / 10), generated(files)];
  const { small, large } = medians(runs, {
    small: () => apply(few, "--format", "json"),
    large: () => apply(many, "--format", "json"),
  });
  for (const { output } of [small, large]) {
    const { ops, heldBack } = JSON.parse(output);
    const missing = OP_KINDS.filter((kind) => !ops.some((op: { kind: string }) => op.kind === kind));
    if (missing.length > 0) throw new Error(`The generated suite got no op of these kinds: ${missing.join(", ")}.`);
    if (heldBack.length > 0) throw new Error(`An op on the generated suite was held back: ${heldBack[0].reason}`);
  }
  yield { label: `cold fix --apply on ${files / 10} files`, cost: small };
  yield { label: `cold fix --apply on ${files} files`, cost: large };
  yield { label: "ten times the files", of: large, to: small, atMost: 12 };
  yield { label: "peak memory", megabytes: large.megabytes, atMost: 1500 };
}

function* django(setup: Setup): Iterable<Line> {
  const project = pythonProject("django", setup);
  const costs = inCopyOf(project, (copy) =>
    medians(setup.runs ?? 1, { floor: () => floor(copy, "django"), check: () => fixTests(copy, ["check"]) }),
  );
  yield { label: `floor on ${basename(project)}`, cost: costs.floor };
  yield { label: "cold check", cost: costs.check };
  yield { label: "fix-tests to floor", of: costs.check, to: costs.floor };
}

function* recheck({ files, runs = 3 }: Setup): Iterable<Line> {
  yield* inCopyOf(generated(files), (copy): Line[] => {
    const folder = join(copy, "tests/unit");
    const cache = emptyFolder();
    fixTests(copy, ["check"], cache);
    let edits = 0;
    let expected = "";
    const { cold, again } = medians(runs, {
      cold() {
        const test = `\n\ndef test_added_${edits}(tmp_path):\n    assert (tmp_path / "a").write_text("b")\n`;
        appendFileSync(join(folder, readdirSync(folder)[edits++] ?? ""), test);
        const measured = fixTests(copy, ["check"]);
        expected = measured.output;
        return measured;
      },
      again() {
        const measured = fixTests(copy, ["check"], cache);
        if (measured.output !== expected) throw new Error("The report differs with the cache.");
        return measured;
      },
    });
    return [
      { label: `cold check on ${files} files`, cost: cold },
      { label: "check after one file changed", cost: again },
      { label: "cold to again", of: cold, to: again, atLeast: 5 },
    ];
  });
}

function* version({ runs = 31 }: Setup): Iterable<Line> {
  const costs = medians(runs, { node: () => measure(node("-e", "0")), bin: () => measure(node(BIN, "--version")) });
  yield { label: "node -e 0", cost: costs.node };
  yield { label: "fix-tests --version", cost: costs.bin };
  yield { label: "fix-tests to node", of: costs.bin, to: costs.node, atMost: 2 };
}

export const ROWS: Readonly<Record<string, (setup: Setup) => Iterable<Line>>> = {
  click: (setup) => realSuite("click", setup),
  jinja2: (setup) => realSuite("jinja2", setup),
  vitest,
  scale,
  django,
  recheck,
  version,
};

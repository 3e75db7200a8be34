// How well the tiers of pytest suites match the I/O that they really do: npx tsx bench/tiers.ts [--list] FOLDER…
// It runs each project's tests on a copy, with the `pytest` on PATH (8.1 or later). docs/tiers.md gives the method.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, delimiter, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { checkCheckout, openCheckout } from "../src/index.js";

const TIME_LIMIT_MS = 30 * 60_000;

interface Sample {
  readonly id: string;
  readonly did: boolean;
  readonly said: boolean;
  readonly evidence: string;
}

/** Whether each test that ran did I/O, by its id. */
function witness(copy: string): Record<string, boolean> {
  const record = `${copy}.json`;
  const PYTHONPATH = [import.meta.dirname, join(copy, "src"), copy].join(delimiter);
  const { error, stdout, stderr } = spawnSync(
    "pytest",
    ["-q", "--tb=no", "--continue-on-collection-errors", "-p", "io_witness"],
    {
      cwd: copy,
      env: { ...process.env, PYTHONPATH, PYTHONDONTWRITEBYTECODE: "1", IO_WITNESS: record },
      encoding: "utf8",
      maxBuffer: 2 ** 28,
      timeout: TIME_LIMIT_MS,
    },
  );
  const observed = existsSync(record) ? JSON.parse(readFileSync(record, "utf8")) : {};
  if (Object.keys(observed).length === 0) throw new Error(`No test ran: ${error?.message ?? stdout + stderr}`);
  console.error(`${basename(copy)}: ${stdout.trim().split("\n").at(-1)}`);
  return observed;
}

async function samplesOf(folder: string): Promise<Sample[]> {
  const scratch = mkdtempSync(join(tmpdir(), "fix-tests-bench-"));
  try {
    const copy = join(scratch, basename(folder));
    cpSync(folder, copy, { recursive: true, verbatimSymlinks: true });
    const { tests } = await checkCheckout(await openCheckout([copy]));
    const verdicts = new Map(tests.map((test) => [test.from, test]));
    // A test without a verdict counts as said to be unit.
    return Object.entries(witness(copy)).map(([id, did]) => {
      const { tier = "unit", evidence = [] } = verdicts.get(id) ?? {};
      return { id, did, said: tier !== "unit", evidence: evidence[0] ?? "" };
    });
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

function scoreOf(samples: readonly Sample[]) {
  const did = samples.filter((sample) => sample.did).length;
  const said = samples.filter((sample) => sample.said).length;
  const both = samples.filter((sample) => sample.did && sample.said).length;
  const share = (whole: number) => (whole > 0 ? `${((100 * both) / whole).toFixed(1)}%` : "–");
  return { tests: samples.length, "do I/O": did, "said to": said, both, precision: share(said), recall: share(did) };
}

const { values, positionals } = parseArgs({ allowPositionals: true, options: { list: { type: "boolean" } } });
if (positionals.length === 0) throw new Error("Name the folder of at least one pytest project.");

const projects = new Map<string, Sample[]>();
for (const folder of positionals) projects.set(basename(resolve(folder)), await samplesOf(resolve(folder)));
for (const [name, samples] of values.list ? projects : []) {
  for (const { id, did, said, evidence } of samples)
    if (did !== said) console.log(`${name} ${id}: ${did ? "missed" : `not seen to do I/O (${evidence})`}`);
}
const rows = [...projects, ["pooled", [...projects.values()].flat()] as const];
console.table(Object.fromEntries(rows.map(([name, samples]) => [name, scoreOf(samples)])));

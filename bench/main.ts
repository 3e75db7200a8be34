import { availableParallelism, cpus, totalmem } from "node:os";
import { resolve } from "node:path";
import { Command } from "commander";
import { type Line, ROWS, type Setup } from "./rows.js";

const program = new Command("npm run bench --")
  .description("Measures fix-tests against its speed targets, as ratios within one run. Exits 1 if one is missed.")
  .argument("[rows...]", `any of ${Object.keys(ROWS).join(", ")} (default: all); ROW=FOLDER names the row's project`)
  .option("--runs <count>", "how many runs to take the median of", Number)
  .option("--files <count>", "test files in the large generated suite", Number, 5000)
  .option("--python <program>", "a Python 3.12, for axm-audit and for downloads", "python3.12")
  .option("--no-axm", "leave out axm-audit, which takes minutes")
  .parse();

const chosen = program.args.map((word) => word.split(/=(.*)/));
const unknown = chosen.find(([row = ""]) => !Object.hasOwn(ROWS, row));
if (unknown) program.error(`There is no row \`${unknown[0]}\`. The rows are ${Object.keys(ROWS).join(", ")}.`);

const { runs, files, python, axm } = program.opts();
const folders = new Map(chosen.flatMap(([row = "", folder]) => (folder ? [[row, resolve(folder)]] : [])));
const setup: Setup = { folders, python, runs, files, withAxm: axm };

function print(...cells: readonly string[]): void {
  const [label = "", ...rest] = cells;
  console.log([label.padEnd(48), ...rest.map((cell) => cell.padStart(9))].join("  ").trimEnd());
}

function verdict(value: number, unit: string, { atMost, atLeast }: { atMost?: number; atLeast?: number }): string {
  if (atMost === undefined && atLeast === undefined) return "";
  const holds = value <= (atMost ?? value) && value >= (atLeast ?? value);
  if (!holds) process.exitCode = 1;
  return `${atMost ? "≤" : "≥"} ${atMost ?? atLeast}${unit} ${holds ? "holds" : "MISSED"}`;
}

function cellsOf(line: Line): string[] {
  const seconds = (value: number) => `${value.toFixed(value < 1 ? 3 : 2)} s`;
  const memory = (value: number) => `${value.toFixed(0)} MB`;
  if ("cost" in line) return [seconds(line.cost.wall), seconds(line.cost.cpu), memory(line.cost.megabytes)];
  if ("megabytes" in line) return ["", "", memory(line.megabytes), verdict(line.megabytes, " MB", line)];
  const ratios = (["wall", "cpu", "megabytes"] as const).map((key) => `${(line.of[key] / line.to[key]).toFixed(2)}×`);
  return [...ratios, verdict(line.of.wall / line.to.wall, "×", line)];
}

const hardware = `${availableParallelism()} cores of ${cpus()[0]?.model}, ${(totalmem() / 2 ** 30).toFixed(0)} GB`;
console.log(`Node ${process.versions.node} on ${process.platform}, ${hardware}\n`);
print("", "wall", "CPU", "memory", "target");
for (const [name, row] of Object.entries(ROWS)) {
  if (chosen.length > 0 && !chosen.some(([wanted]) => wanted === name)) continue;
  console.log(name);
  try {
    for (const line of row(setup)) print(`  ${line.label}`, ...cellsOf(line));
  } catch (error) {
    console.log(`  not measured: ${(error as Error).message}`);
    process.exitCode = 1;
  }
}

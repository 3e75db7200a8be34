// 300 events over 30 repositories and 2 workers, while everything fails: npm run bench:bot-faults -- [SEED]
import { weather } from "../test/support/bot-faults.js";

const seed = Number(process.argv[2] ?? 1);
const started = performance.now();
const { tally, problems } = await weather({ seed, events: 300, repos: 30, pauseMs: 800, blowEvery: 20 });
console.table(tally);
console.log(
  [
    `Seed ${seed}, ${Math.round((performance.now() - started) / 1000)} s: ${problems.length} problems`,
    ...problems,
  ].join("\n"),
);
process.exitCode = problems.length === 0 ? 0 : 1;

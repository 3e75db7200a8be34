// A worker's memory over 300 jobs that each clone, analyse and push: npm run bench:bot-memory
import { randomBytes } from "node:crypto";
import { PROJECT, unsorted } from "../test/support/bot-project.js";
import { Deployment } from "../test/support/service.js";

const [ROUNDS, REPOS] = [10, 30];

const bot = await Deployment.start({ FIX_TESTS_LEASE_MS: "60000", FIX_TESTS_REDELIVER_MS: "300000" });
try {
  // A worker that kept its clones would grow by 300 MB.
  const repos = Array.from({ length: REPOS }, () => bot.github.host({ ...PROJECT, "asset.bin": randomBytes(2 ** 20) }));
  const megabytes = async (metric: RegExp) => Math.round(((await bot.server.metric(metric)) ?? 0) / 2 ** 20);
  const rows = [];
  for (let round = 0; round < ROUNDS; round++) {
    for (const repo of repos) repo.push("main", unsorted(`round${round}`));
    await bot.settled(600_000);
    rows.push({
      jobs: await bot.server.metric(/^fix_tests_jobs_total.*"proposed"/),
      "resident, MB": await megabytes(/^process_resident_memory_bytes/),
      "heap, MB": await megabytes(/^nodejs_heap_size_used_bytes/),
      "open files": await bot.server.metric(/^process_open_fds/),
    });
  }
  console.table(rows);
  // The heap needs some rounds to reach its working size, and garbage makes single readings jump.
  const least = (some: typeof rows) => Math.min(...some.map((row) => row["resident, MB"]));
  const growth = least(rows.slice(-3)) / least(rows.slice(2, 5));
  console.log(`Resident memory in the last three rounds is ${growth.toFixed(2)} times that in rounds 3 to 5.`);
  process.exitCode = growth < 1.2 && rows.at(-1)?.jobs === ROUNDS * REPOS ? 0 : 1;
} finally {
  await bot.stop();
}

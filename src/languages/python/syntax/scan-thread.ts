// The entry point of the thread that read-ahead.ts starts.
import { workerData } from "node:worker_threads";
import { claim, type ScanJob, type ScanResult } from "./read-ahead.js";
import { Scanner } from "./scan.js";

const { texts, claims, port } = workerData as ScanJob;
const scanner = await Scanner.load();
for (const [index, text] of texts.entries()) {
  if (claim(claims, index)) port.postMessage([index, scanner.scan(text)] satisfies ScanResult);
}

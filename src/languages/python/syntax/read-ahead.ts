import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import type { Scan } from "./scan.js";

/** The thread's input. The thread scans each text that is not yet claimed, and posts its index and its scan. */
export interface ScanJob {
  readonly texts: readonly string[];
  readonly claims: Int32Array;
  readonly port: MessagePort;
}

export type ScanResult = readonly [index: number, scan: Scan];

export function claim(claims: Int32Array, index: number): boolean {
  return Atomics.exchange(claims, index, 1) === 0;
}

/**
 * Scans texts on a second thread, in order. The main thread never waits: if a scan is not ready, it scans the text
 * itself. So a thread that is slow or cannot start changes no result.
 */
export class ReadAhead {
  readonly thread: Worker;
  readonly #claims: Int32Array;
  readonly #channel = new MessageChannel();
  readonly #scans = new Map<number, Scan>();

  constructor(texts: readonly string[]) {
    this.#claims = new Int32Array(new SharedArrayBuffer(texts.length * Int32Array.BYTES_PER_ELEMENT));
    const workerData: ScanJob = { texts, claims: this.#claims, port: this.#channel.port2 };
    const program = new URL("./scan-thread.js", import.meta.url);
    this.thread = new Worker(program, { workerData, transferList: [workerData.port] });
    this.thread.on("error", () => {}).unref();
  }

  /** The scan of the text at this index, if it is ready. After this call, the thread will not start on that text. */
  take(index: number): Scan | undefined {
    if (claim(this.#claims, index)) return undefined;
    const receive = () => receiveMessageOnPort(this.#channel.port1)?.message as ScanResult | undefined;
    for (let answer = receive(); answer; answer = receive()) this.#scans.set(...answer);
    const scan = this.#scans.get(index);
    this.#scans.delete(index);
    return scan;
  }
}

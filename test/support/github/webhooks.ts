import { createHmac, randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";

export interface Delivery {
  guid: string;
  event: string;
  payload: string;
}

/** What becomes of a delivery on its way: it is sent once after each of these delays. With none, it fails. */
export type Fate = (delivery: Delivery) => number[];

export class Webhooks {
  url: string | undefined;
  fate: Fate = () => [0];
  /** Oldest first. */
  readonly attempts: (Delivery & { id: bigint; at: number; status: number; redelivery: boolean })[] = [];
  underWay = 0;

  constructor(readonly secret: string) {}

  emit(event: string, payload: object): void {
    const delivery = { guid: randomUUID(), event, payload: JSON.stringify(payload) };
    const delays = this.fate(delivery);
    if (delays.length === 0) this.record(delivery, 502, false);
    for (const delay of delays) void this.send(delivery, delay);
  }

  /** Gives the status of the answer, or 0 if none came in 10 s. */
  async send(delivery: Delivery, delay = 0, redelivery = false): Promise<number> {
    this.underWay++;
    await sleep(delay);
    const request = { method: "POST", body: delivery.payload, headers: this.headersFor(delivery) };
    const status = await fetch(this.url ?? "", { ...request, signal: AbortSignal.timeout(10_000) }).then(
      (response) => response.text().then(() => response.status),
      () => 0,
    );
    this.record(delivery, status, redelivery);
    this.underWay--;
    return status;
  }

  headersFor({ guid, event, payload }: Delivery) {
    return {
      "content-type": "application/json",
      "x-github-delivery": guid,
      "x-github-event": event,
      "x-hub-signature-256": `sha256=${createHmac("sha256", this.secret).update(payload).digest("hex")}`,
    };
  }

  /** GitHub forgets an attempt after three days. */
  get kept() {
    return this.attempts.filter(({ at }) => Date.now() - at < 3 * 24 * 3_600_000);
  }

  /** The ids of the deliveries of which no attempt has succeeded. */
  get undelivered(): string[] {
    const arrived = new Set(
      this.attempts.filter(({ status }) => status >= 200 && status < 300).map(({ guid }) => guid),
    );
    return this.attempts.map(({ guid }) => guid).filter((guid) => !arrived.has(guid));
  }

  private record({ guid, event, payload }: Delivery, status: number, redelivery: boolean): void {
    // Like GitHub's, these ids do not fit a JavaScript number.
    const id = 3_800_000_000_000_000_001n + BigInt(this.attempts.length);
    this.attempts.push({ guid, event, payload, id, at: Date.now(), status, redelivery });
  }
}

import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { decode, encode } from "./codes.js";
import type { Link } from "./links.js";

export class LinkStore {
  constructor(private readonly path: string) {}

  add(link: Link): string {
    const links = [...this.all(), link];
    writeFileSync(this.path, JSON.stringify(links));
    return encode(links.length - 1);
  }

  find(code: string): Link | undefined {
    return this.all()[decode(code)];
  }

  all(): Link[] {
    return existsSync(this.path) ? JSON.parse(readFileSync(this.path, "utf8")) : [];
  }
}

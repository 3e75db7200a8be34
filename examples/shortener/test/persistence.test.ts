import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, it } from "vitest";
import { LinkStore } from "../src/store.js";

const link = { url: "https://example.com/", created: "2024-02-29" };
let folder: string;

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "links-"));
});

afterEach(() => rmSync(folder, { recursive: true }));

it("starts empty", () => {
  expect(new LinkStore(join(folder, "links.json")).all()).toEqual([]);
});

it("finds a link after a restart", () => {
  const code = new LinkStore(join(folder, "links.json")).add(link);
  expect(new LinkStore(join(folder, "links.json")).find(code)).toEqual(link);
});

import { expect, it, vi } from "vitest";
import { createLink } from "../src/links.js";

vi.mock("../src/clock.js", () => ({ today: () => "2024-02-29" }));

it("dates a link", () => {
  expect(createLink("https://example.com").created).toBe("2024-02-29");
});

it("normalises the address", () => {
  expect(createLink("HTTPS://Example.com/a/../b")).toMatchSnapshot();
});

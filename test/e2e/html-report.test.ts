// fix-tests: scenario-name-ok
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, expect, it } from "vitest";
import { fixHtml } from "../../src/report/html/report.js";
import { fixView } from "../support/fix-view.js";
import { folderWith } from "../support/folder.js";

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
afterAll(() => browser.close());

/** The report, opened from a file, with all that the browser asked for or complained of. */
async function open(view) {
  const page = await browser.newPage({ offline: true });
  const events = [];
  page.on("request", (request) => events.push(request.resourceType()));
  for (const kind of ["console", "pageerror"]) page.on(kind, (event) => events.push(String(event)));
  await page.goto(pathToFileURL(join(folderWith({ "report.html": fixHtml(view) }), "report.html")).href);
  return { page, events };
}

it("draws the pyramids and the flow, and needs nothing but itself", async () => {
  const { page, events } = await open(fixView());
  const widthOf = async (selector) => (await page.locator(selector).boundingBox()).width;
  const ratio = (await widthOf("figure:last-child .unit rect")) / (await widthOf("figure:first-child .unsorted rect"));
  expect(ratio).toBeCloseTo(20 / 33, 1);
  expect(await page.locator(".flow path title").allTextContents()).toContain(
    "tests/test_money.py → tests/unit/test_money.py: 19 tests",
  );
  expect(await page.locator("#held-back").innerText()).toContain("A workflow names it");
  expect(events).toEqual(["document"]);
});

it("shows a diff on a click", async () => {
  const { page } = await open(fixView());
  const line = page.locator("ins", { hasText: "+tests/unit/test_money.py" });
  expect(await line.isVisible()).toBe(false);
  await page.locator("summary", { hasText: "setup.cfg" }).click();
  expect(await line.isVisible()).toBe(true);
});

it("filters the findings by text and by rule", async () => {
  const view = fixView();
  const { page } = await open({ ...view, report: { ...view.report, heldBack: [] } });
  const shown = () => page.locator("#findings li:visible > code").allTextContents();
  await page.getByLabel("Filter").fill("LOAD");
  expect(await shown()).toEqual(["tests/integration/test_load.py:7"]);
  await page.getByLabel("Filter").fill("");
  await page.getByLabel("rule").selectOption("pyramid-level");
  expect(await shown()).toEqual(["tests/test_ci.py:3"]);
  expect(await page.locator("output").innerText()).toBe("1 shown");
});

it("keeps users' text as text", async () => {
  const name = `"'><img src=x><i>&amp;`;
  const { page, events } = await open(fixView(name));
  expect(await page.locator("img, i").count()).toBe(0);
  expect(await page.locator("#held-back p").innerText()).toBe(`A workflow names it as ${name}.`);
  expect(await page.locator("del").allTextContents()).toContain(`-${name}`);
  expect(events).toEqual(["document"]);
});

it("draws folders where the files would be too many", async () => {
  const view = fixView();
  const moves = Array.from({ length: 500 }, (_, n) => ({
    from: `tests/test_${n}.py`,
    to: `tests/unit/test_${n}.py`,
    tests: 2,
    reasons: [],
  }));
  const { page } = await open({ ...view, report: { ...view.report, moves } });
  expect(await page.locator(".flow path title").allTextContents()).toEqual(["tests/ → tests/unit/: 1000 tests"]);
});

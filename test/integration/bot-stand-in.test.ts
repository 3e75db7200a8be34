// fix-tests: scenario-name-ok
import { afterAll, beforeAll, expect, it } from "vitest";
import { appClient, connectApp } from "../../src/bot/github/client.js";
import { StandIn } from "../support/github/stand-in.js";

// The end-to-end tests mean something only as long as the stand-in refuses what GitHub would.

let github: StandIn;

beforeAll(async () => {
  github = await StandIn.start();
});

afterAll(() => github.stop());

async function connect() {
  const hosted = github.host({ "README.md": "One\n" });
  const { api, params: at } = await connectApp(github.app).open(hosted.installation, hosted.id, async () => {});
  const check = (fields) =>
    api.rest.checks.create({ ...at, name: "a", head_sha: hosted.branches.get("main"), ...fields });
  return { hosted, app: appClient(github.app).rest.apps, api: api.rest, at, check };
}

const annotation = { path: "a", start_line: 1, end_line: 1, annotation_level: "notice", message: "a" };
const output = (fields) => ({ output: { title: "a", summary: "a", ...fields } });

it.each<[string, (client: Awaited<ReturnType<typeof connect>>) => Promise<unknown>]>([
  ["50 items", ({ check }) => check(output({ annotations: Array(51).fill(annotation) }))],
  ["65535 bytes", ({ check }) => check(output({ summary: "é".repeat(40_000) }))],
  ["20 characters", ({ check }) => check({ actions: [{ label: "a".repeat(21), identifier: "a", description: "a" }] })],
  ["additional properties", ({ check }) => check({ headSha: "a" })],
  ["too long", ({ api, at }) => api.pulls.create({ ...at, head: "a", base: "main", body: "a".repeat(65_537) })],
  [
    "workflows",
    ({ api, at }) => api.git.createTree({ ...at, tree: [{ path: ".github/workflows/a.yml", content: "" }] }),
  ],
  ["JWT", ({ api }) => api.apps.getAuthenticated()],
  ["not narrowed", ({ app, hosted }) => app.createInstallationAccessToken({ installation_id: hosted.installation })],
  [
    "not granted",
    ({ app, hosted: { installation: installation_id, id } }) =>
      app.createInstallationAccessToken({ installation_id, repository_ids: [id], permissions: { workflows: "write" } }),
  ],
])("refuses a request and notes it: %s", async (words, request) => {
  await expect(request(await connect())).rejects.toThrow(words);
  expect(github.violations.splice(0)).toEqual([expect.stringContaining(words)]);
});

it("hides another repository from a token", async () => {
  const { api, at, hosted } = await connect();
  github.host({ "README.md": "Two\n" }, { owner: hosted.owner, name: "other" });
  await expect(api.repos.getContent({ ...at, repo: "other", path: "README.md" })).rejects.toThrow("404");
});

it("allows 80 writes a minute", async () => {
  const { api, at, hosted } = await connect();
  const { number } = hosted.openPull("feature", { "README.md": "Two\n" });
  const comment = () => api.issues.createComment({ ...at, issue_number: number, body: "a" });
  for (let sent = 0; sent < 80; sent++) await comment();
  await expect(comment()).rejects.toMatchObject({ name: "RateLimitError" });
});

import { checkJson, type HostedRepo } from "./hosted-repo.js";
import { APP, BOT, type CheckRun, demand, found, nextId, Refusal, ROLES, userJson } from "./records.js";
import type { StandIn } from "./stand-in.js";

export interface Call {
  github: StandIn;
  repo: HostedRepo;
  /** From the path and the query. */
  params: Record<string, string>;
  /** Checked against GitHub's schema. */
  body: ReturnType<typeof JSON.parse>;
}

/** Who may call, and what happens. An array is answered a page at a time, under `listKey` if there is one. */
type Operation = [needs: string, answer: (call: Call) => unknown, listKey?: string];

const STATUS_WORDS: Record<string, string> = { A: "added", M: "modified", T: "changed", D: "removed", R: "renamed" };

const pullOf = ({ repo, params }: Call) => found(repo.pulls[Number(params.pull_number ?? params.issue_number) - 1]);
const checkOf = ({ repo, params }: Call) => found(repo.checks.find(({ id }) => id === Number(params.check_run_id)));
const inState =
  (wanted = "open") =>
  ({ state }: { state: string }) =>
    wanted === "all" || state === wanted;
const demandBody = (body = "") => demand([...body].length <= 65_536, "Body is too long (maximum is 65536 characters)");

export const OPERATIONS: Record<string, Operation> = {
  "apps/get-authenticated": ["app", () => APP],
  "apps/create-from-manifest": ["nothing", ({ github, params }) => github.convertManifest(params.code)],
  "apps/create-installation-access-token": ["app", createToken],
  "apps/list-webhook-deliveries": [
    "app",
    ({ github }) =>
      github.webhooks.kept.toReversed().map(({ id, guid, at, status, event, redelivery }) => {
        return { id, guid, event, redelivery, delivered_at: new Date(at).toISOString(), status_code: status };
      }),
  ],
  "apps/redeliver-webhook-delivery": [
    "app",
    ({ github: { webhooks }, params }) => {
      const attempt = webhooks.kept.find(({ id }) => `${id}` === params.delivery_id);
      demand(attempt, "No such delivery");
      void webhooks.send(attempt, 0, true);
      return {};
    },
  ],
  "users/get-by-username": ["token", ({ params }) => userJson(params.username)],

  "repos/get-collaborator-permission-level": [
    "metadata:read",
    ({ params }) => ({ permission: ROLES[params.username] ?? "none" }),
  ],
  "repos/get-content": [
    "contents:read",
    ({ repo: { git }, params: { ref = "main", path } }) => {
      const bytes = found(git.succeeds("cat-file", "-e", `${ref}:${path}`) && git.bytes(["show", `${ref}:${path}`]));
      const small = bytes.length <= 2 ** 20;
      return { type: "file", encoding: small ? "base64" : "none", content: small ? bytes.toString("base64") : "" };
    },
  ],
  "repos/compare-commits": [
    "contents:read",
    ({ repo, params }) => ({ merge_base_commit: { sha: repo.git.run(["merge-base", params.base, params.head]) } }),
  ],

  "git/get-ref": [
    "contents:read",
    ({ repo, params }) => ({ object: { sha: found(repo.branches.get(params.ref.replace("heads/", ""))) } }),
  ],
  "git/get-commit": [
    "contents:read",
    ({ repo, params: { commit_sha: sha } }) => {
      const [tree, parents, message] = repo.git.run(["show", "-s", "--format=%T%x00%P%x00%B", sha]).split("\0");
      return { sha, message, tree: { sha: tree }, parents: parents.split(" ").map((parent) => ({ sha: parent })) };
    },
  ],
  "git/create-blob": [
    "contents:write",
    ({ repo, body }) => ({ sha: repo.git.blob(Buffer.from(body.content, body.encoding)) }),
  ],
  "git/create-tree": ["contents:write", createTree],
  "git/create-commit": [
    "contents:write",
    ({ github, repo, body }) => {
      const sha = repo.git.commitTree(body.tree, body.parents, body.message, body.author?.name ?? BOT);
      const verified = github.signsCommits && !body.author && !body.committer;
      if (verified) repo.signed.add(sha);
      return { sha, verification: { verified, reason: verified ? "valid" : "unsigned" } };
    },
  ],

  "pulls/get": [
    "pull_requests:read",
    (call) => ({ ...call.repo.pullJson(pullOf(call)), changed_files: call.repo.filesOf(pullOf(call)).length }),
  ],
  "pulls/list": [
    "pull_requests:read",
    ({ repo, params: { head, state } }) =>
      repo.pulls
        .filter(({ fork, branch }) => !head?.includes(":") || head === `${fork ? "fork" : repo.owner}:${branch}`)
        .filter(inState(state))
        .map((pull) => repo.pullJson(pull))
        .reverse(),
  ],
  "pulls/list-files": [
    "pull_requests:read",
    (call) => {
      const files = call.repo.filesOf(pullOf(call)).slice(0, 3000);
      return files.map(([status, filename, previous_filename]) => ({
        status: STATUS_WORDS[status],
        filename,
        previous_filename,
      }));
    },
  ],
  "pulls/create": [
    "pull_requests:write",
    ({ repo, body: { title, body, head: branch, base } }) => {
      const sha = repo.branches.get(branch);
      demandBody(body);
      if (!sha || !repo.branches.has(base)) throw new Refusal(422, "Validation Failed: no such branch");
      const isTwin = (pull: (typeof repo.pulls)[0]) =>
        pull.state === "open" && pull.branch === branch && pull.base === base;
      demand(!repo.pulls.some(isTwin), `A pull request already exists for ${branch}`);
      demand(!repo.git.succeeds("merge-base", "--is-ancestor", sha, base), `No commits between ${base} and ${branch}`);
      return repo.pullJson(repo.addPull({ user: BOT, title, body, branch, sha, base, draft: false, fork: false }));
    },
  ],
  "pulls/update": [
    "pull_requests:write",
    (call) => {
      const [pull, { state, title, body, base }] = [pullOf(call), call.body];
      demandBody(body);
      if (base && pull.state === "closed") throw new Refusal(422, "Cannot change the base of a closed pull request");
      Object.assign(pull, { title: title ?? pull.title, body: body ?? pull.body, base: base ?? pull.base });
      if (state === "closed" && pull.state === "open") call.repo.close(pull, BOT);
      return call.repo.pullJson(pull);
    },
  ],

  "issues/list-for-repo": [
    "issues:read",
    ({ repo, params: { creator, state } }) =>
      repo.pulls
        .filter(({ user }) => !creator || user === creator)
        .filter(inState(state))
        .map((pull) => repo.pullJson(pull))
        .map(({ number, body, user, merged_at }) => ({ number, body, user, pull_request: { merged_at } }))
        .reverse(),
  ],
  "issues/list-comments": [
    "pull_requests:read",
    (call) =>
      call.repo.comments
        .filter(({ issue }) => issue === pullOf(call).number)
        .map(({ id, body, user }) => ({ id, body, user: userJson(user) })),
  ],
  "issues/create-comment": [
    "pull_requests:write",
    (call) => {
      demandBody(call.body.body);
      return { id: call.repo.comment(pullOf(call), call.body.body, BOT).id };
    },
  ],
  "reactions/create-for-issue-comment": [
    "pull_requests:write",
    ({ repo, params, body: { content } }) => {
      const { reactions } = found(repo.comments.find(({ id }) => id === Number(params.comment_id)));
      if (!reactions.includes(content)) reactions.push(content);
      return { content };
    },
  ],

  "checks/create": [
    "checks:write",
    ({ repo, body }) => {
      const { name, head_sha, external_id = "" } = body;
      demand(repo.git.succeeds("cat-file", "-e", `${head_sha}^{commit}`), "No commit found for SHA");
      const blank = { status: "queued", conclusion: null, title: "", summary: "", annotations: [], actions: [] };
      const run = updateCheck({ id: nextId(), name, head_sha, external_id, ...blank }, body);
      repo.checks.push(run);
      return checkJson(run);
    },
  ],
  "checks/update": ["checks:write", (call) => checkJson(updateCheck(checkOf(call), call.body))],
  "checks/list-annotations": ["checks:read", (call) => checkOf(call).annotations],
  "checks/list-for-ref": [
    "checks:read",
    ({ repo, params: { ref, check_name, filter } }) => {
      const runs = repo.checksOn(ref).filter(({ name }) => !check_name || name === check_name);
      return runs
        .slice(filter === "all" ? 0 : -1)
        .map(checkJson)
        .reverse();
    },
    "check_runs",
  ],
};

function createToken({ github, params, body }: Call) {
  const installation = Number(params.installation_id);
  const all = github.repos.filter((repo) => repo.installation === installation && repo.installed);
  found(all[0]);
  const wanted = [...(body.repository_ids ?? []), ...(body.repositories ?? [])];
  // GitHub would hand out such a token. We never want one.
  demand(wanted.length === 1 && body.permissions, "The token is not narrowed to one repository and its permissions");
  const repos = all.filter(({ id, name }) => wanted.includes(id) || wanted.includes(name));
  if (repos.length === 0) throw new Refusal(422, "The repository does not exist or is not accessible");
  const token = github.access.grant(installation, repos, body.permissions);
  return { token, permissions: body.permissions, repositories: repos.map((repo) => repo.json()) };
}

function createTree({ repo: { git }, body }: Call) {
  const entries = body.tree.map(({ path, mode, sha, content }: Record<string, string | null>) => {
    demand(!path?.startsWith(".github/workflows/"), "Resource not accessible by integration: workflows", 403);
    demand((sha === undefined) !== (content === undefined), "Must supply either tree.sha or tree.content");
    return sha === null ? ["0", "0".repeat(40), path] : [mode, sha ?? git.blob(content ?? ""), path];
  });
  return { sha: git.tree(body.base_tree, entries) };
}

/** The limits that GitHub's documentation states and its schema does not. */
function updateCheck(run: CheckRun, { status, conclusion, output, actions }: Call["body"]): CheckRun {
  const bytes = (text = "") => Buffer.byteLength(text);
  demand(bytes(output?.summary) <= 65_535 && bytes(output?.text) <= 65_535, "Only 65535 bytes are allowed");
  demand(status !== "completed" || conclusion, "A completed check run needs a conclusion");
  for (const { title = "", message, start_line, end_line, start_column } of output?.annotations ?? []) {
    demand(title.length <= 255 && message && bytes(message) <= 65_536, "The annotation is too long or empty");
    demand(start_line >= 1 && end_line >= start_line && (!start_column || start_line === end_line), "Invalid range");
  }
  // Updates append.
  run.annotations.push(...(output?.annotations ?? []));
  return Object.assign(run, {
    status: conclusion ? "completed" : (status ?? run.status),
    conclusion: conclusion ?? run.conclusion,
    title: output?.title ?? run.title,
    summary: output?.summary ?? run.summary,
    actions: actions ?? run.actions,
  });
}

import { randomUUID } from "node:crypto";
import { appendFileSync, chmodSync, readFileSync } from "node:fs";
import { Octokit } from "@octokit/rest";
import { parse as parseYaml } from "yaml";
import { UserError } from "../../engine/errors.js";
import { WEBHOOK_PATH } from "../webhook/webhook.js";
import { ENV_FILE, githubUrls, readEnvFile, readEnvironment } from "./environment.js";
import { type Answer, listen } from "./http.js";

export interface Registration {
  /** Where GitHub reaches the webhook server. */
  readonly url: string;
  readonly org?: string;
  readonly name?: string;
  readonly port: string;
}

/** GitHub's manifest flow: a local page posts app.yml to GitHub, which sends the browser back with a code. */
export async function register({ url, org, name, port }: Registration, say: (line: string) => void): Promise<void> {
  const { webUrl, apiUrl } = githubUrls(readEnvironment());
  if (!URL.canParse(url) || !/^https?:/.test(url)) throw new UserError(`--url must be an http(s) address, not ${url}.`);
  if (!/^\d{1,5}$/.test(port)) throw new UserError(`--port must be a number, not ${port}.`);
  if ("APP_ID" in readEnvFile()) {
    throw new UserError(`${ENV_FILE} already holds an app. Move that file away to register another.`);
  }
  // GitHub shows the key once, so the file has to be known to be writable, and private, beforehand.
  appendFileSync(ENV_FILE, "", { mode: 0o600 });
  chmodSync(ENV_FILE, 0o600);

  const state = randomUUID();
  const home = url.replace(WEBHOOK_PATH, "").replace(/\/+$/, "");
  const form = `${webUrl}${org ? `/organizations/${encodeURIComponent(org)}` : ""}/settings/apps/new?state=${state}`;
  let finish = (_installUrl: string) => {};
  const finished = new Promise<string>((resolve) => {
    finish = resolve;
  });

  async function convert(query: URLSearchParams): Promise<Answer> {
    if (query.get("state") !== state) return { status: 400, body: "This is not the registration that was begun here." };
    const { data } = await new Octokit({ baseUrl: apiUrl }).rest.apps.createFromManifest({
      code: `${query.get("code")}`,
    });
    // On one line and unquoted, the key reads the same to Node, Compose and kubectl.
    const key = Buffer.from(data.pem).toString("base64");
    appendFileSync(ENV_FILE, `\nAPP_ID=${data.id}\nPRIVATE_KEY=${key}\nWEBHOOK_SECRET=${data.webhook_secret}\n`);
    const location = `${data.html_url}/installations/new`;
    finish(location);
    return { status: 302, body: "", headers: { location } };
  }

  const listener = await listen(
    { host: "127.0.0.1", port: Number(port) },
    {
      async [`GET /${state}`]() {
        const manifest = parseYaml(readFileSync(new URL("../../../app.yml", import.meta.url), "utf8"));
        const places = { url: home, hook_attributes: { url: home + WEBHOOK_PATH }, redirect_url: `${local}/done` };
        const body = page(form, { ...manifest, ...places, name: name ?? (org ? `fix-tests-${org}` : manifest.name) });
        return { status: 200, body, headers: { "content-type": "text/html; charset=utf-8" } };
      },
      "GET /done": (request) =>
        convert(new URL(request.url ?? "", local).searchParams).catch((error: Error) => {
          return { status: 502, body: `GitHub did not hand over the app: ${error.message}` };
        }),
    },
  );
  const local: string = `http://127.0.0.1:${listener.port}`;
  say(`Open ${local}/${state} in a browser that is signed in to GitHub.`);
  const installUrl = await finished;
  await listener.close();
  say(`The app's id, key and secret are in ${ENV_FILE}. Run \`npm start\`, then install the app at ${installUrl}`);
}

function page(action: string, manifest: object): string {
  const escaped = (text: string) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
  return `<!doctype html>
<html lang="en">
<title>Register fix-tests</title>
<h1>Register fix-tests</h1>
<p>GitHub will create an app with these settings, and let you choose its name.</p>
<pre>${escaped(JSON.stringify(manifest, undefined, 2))}</pre>
<form method="post" action="${escaped(action)}">
<input type="hidden" name="manifest" value="${escaped(JSON.stringify(manifest))}">
<button>Continue to GitHub</button>
</form>
`;
}

import { randomUUID } from "node:crypto";
import { EventEmitter, once } from "node:events";
import { appendFileSync, chmodSync, readFileSync } from "node:fs";
import { Octokit } from "@octokit/rest";
import { parse as parseYaml } from "yaml";
import { UserError } from "../../engine/errors.js";
import { html } from "../../report/html/markup.js";
import { WEBHOOK_PATH } from "../webhook/webhook.js";
import { ENV_FILE, githubUrls, readEnvFile, readEnvironment } from "./environment.js";
import { type HttpResponse, listen } from "./http.js";

export interface RegisterOptions {
  /** The public URL of the webhook server. */
  readonly url: string;
  readonly org?: string;
  readonly name?: string;
  readonly port: string;
}

/** GitHub's manifest flow: a local page posts app.yml to GitHub, which redirects back with a code. */
export async function register({ url, org, name, port }: RegisterOptions, print: (line: string) => void) {
  const { webUrl, apiUrl } = githubUrls(readEnvironment());
  if (!URL.canParse(url) || !/^https?:/.test(url)) throw new UserError(`--url must be an http(s) address, not ${url}.`);
  if (!/^\d{1,5}$/.test(port)) throw new UserError(`--port must be a number, not ${port}.`);
  if ("APP_ID" in readEnvFile()) {
    throw new UserError(`${ENV_FILE} already has an app's credentials. Move that file to register another app.`);
  }
  // GitHub sends the key only once, so first make sure that the file is writable and private.
  appendFileSync(ENV_FILE, "", { mode: 0o600 });
  chmodSync(ENV_FILE, 0o600);

  const state = randomUUID();
  const home = url.replace(WEBHOOK_PATH, "").replace(/\/+$/, "");
  const form = `${webUrl}${org ? `/organizations/${encodeURIComponent(org)}` : ""}/settings/apps/new?state=${state}`;
  const events = new EventEmitter();

  async function convert(query: URLSearchParams): Promise<HttpResponse> {
    if (query.get("state") !== state) return { status: 400, body: "This registration was not started here." };
    const { data } = await new Octokit({ baseUrl: apiUrl }).rest.apps.createFromManifest({
      code: `${query.get("code")}`,
    });
    // Base64 needs no quotes or line breaks, so Node, Compose and kubectl all read it the same way.
    const key = Buffer.from(data.pem).toString("base64");
    appendFileSync(ENV_FILE, `\nAPP_ID=${data.id}\nPRIVATE_KEY=${key}\nWEBHOOK_SECRET=${data.webhook_secret}\n`);
    const location = `${data.html_url}/installations/new`;
    events.emit("registered", location);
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
          return { status: 502, body: `GitHub did not return the app's credentials: ${error.message}` };
        }),
    },
  );
  const local: string = `http://127.0.0.1:${listener.port}`;
  print(`Open ${local}/${state} in a browser that is signed in to GitHub.`);
  const [installUrl] = await once(events, "registered");
  await listener.close();
  print(`The app's id, key and secret are in ${ENV_FILE}. Run \`npm start\`, then install the app at ${installUrl}`);
}

function page(action: string, manifest: object): string {
  return html`<!doctype html>
<html lang="en">
<title>Register fix-tests</title>
<h1>Register fix-tests</h1>
<p>GitHub will create an app with these settings, and let you choose its name.</p>
<pre>${JSON.stringify(manifest, undefined, 2)}</pre>
<form method="post" action="${action}">
<input type="hidden" name="manifest" value="${JSON.stringify(manifest)}">
<button>Continue to GitHub</button>
</form>
`.source;
}

import { hash } from "node:crypto";
import { VERSION } from "../../version.js";
import { html, Markup } from "./markup.js";

const STYLE = `
:root { color-scheme: light dark; --ink: #1d232b; --soft: #5b6673; --paper: #fff; --panel: #f5f7f9; --rule: #dde2e8;
  --unit: #1f8a70; --integration: #2f6fd0; --e2e: #9a4fc4; --unsorted: #8a94a0; --warning: #9a6700; --error: #c6302b; }
@media (prefers-color-scheme: dark) { :root { --ink: #e4e8ed; --soft: #9aa5b1; --paper: #12161b; --panel: #1a2027;
  --rule: #303943; --unit: #3cb99a; --integration: #62a0f5; --e2e: #c187e6; --warning: #e0b040; --error: #f47067; } }
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { max-width: 1060px; margin: 0 auto; padding: 32px 24px 64px; font: 15px/1.5 system-ui, sans-serif;
  color: var(--ink); background: var(--paper); overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 26px; }
h2 { margin: 40px 0 12px; padding-bottom: 6px; border-bottom: 1px solid var(--rule); font-size: 18px; }
p { margin: 4px 0; }
code, pre, .flow text { font: 13px/1.5 ui-monospace, "DejaVu Sans Mono", monospace; }
small, header p, footer, .why { color: var(--soft); }
footer { margin-top: 48px; font-size: 13px; }
.unit { --tone: var(--unit); } .integration { --tone: var(--integration); }
.e2e { --tone: var(--e2e); } .unsorted { --tone: var(--unsorted); }
.warning { color: var(--warning); } .error { color: var(--error); } .holds { color: var(--unit); }
.pyramids { display: flex; flex-wrap: wrap; gap: 16px; margin-top: 24px; }
figure { flex: 1 1 300px; margin: 0; padding: 16px 20px; border-radius: 8px; background: var(--panel); }
figcaption { margin-bottom: 10px; font-weight: 600; } figcaption small { float: right; font-weight: 400; }
.level { display: grid; grid-template-columns: 90px 1fr 56px; align-items: center; gap: 8px; }
.level svg { width: 100%; height: 20px; } .level b { text-align: right; } rect { fill: var(--tone); }
.flow { width: 100%; } .flow text { font-size: 12px; fill: var(--ink); dominant-baseline: central; }
.flow path { fill: none; stroke: var(--tone); opacity: .35; } .flow path:hover { opacity: .8; }
ul { margin: 0; padding: 0; list-style: none; } li { padding: 8px 0; } li + li { border-top: 1px solid var(--rule); }
th { padding: 2px 24px 2px 0; text-align: left; vertical-align: top; white-space: nowrap; }
details { margin: 6px 0; border: 1px solid var(--rule); border-radius: 6px; overflow: hidden; }
summary { padding: 6px 12px; background: var(--panel); cursor: pointer; } summary small { float: right; }
details .why { margin: 8px 12px; }
pre { margin: 0; overflow-x: auto; } pre > * { display: block; min-width: fit-content; padding: 0 12px; text-decoration: none; }
ins { background: #2ea04326; } del { background: #f8514926; } .hunk { color: var(--soft); background: var(--panel); }
search { display: flex; flex-wrap: wrap; align-items: center; gap: 8px; margin-bottom: 8px; }
input, select { padding: 6px 10px; border: 1px solid var(--rule); border-radius: 6px; font: inherit; color: inherit;
  background: var(--paper); } input { flex: 1; }
`;

const SCRIPT = `
const filter = document.querySelector("search");
filter?.addEventListener("input", () => {
  const words = filter.querySelector("input").value.toLowerCase().split(/\\s+/);
  const choices = [...filter.querySelectorAll("select")];
  const findings = [...document.querySelectorAll("#findings li")];
  for (const finding of findings) {
    finding.hidden = !words.every((word) => finding.textContent.toLowerCase().includes(word))
      || choices.some(({ name, value }) => value && finding.dataset[name] !== value);
  }
  filter.querySelector("output").value = findings.filter(({ hidden }) => !hidden).length + " shown";
});
`;

/** A self-contained page. Its content security policy allows only the style and script above. */
export function page(title: string, note: string, body: Markup): string {
  const allowed = (source: string) => `'sha256-${hash("sha256", source, "base64")}'`;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${allowed(STYLE)}; script-src ${allowed(SCRIPT)}">
<title>fix-tests: ${title}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<header><h1>${title}</h1><p>${note}</p></header>
<main>${body}</main>
<footer>fix-tests ${VERSION}</footer>
<script>${new Markup(SCRIPT)}</script>
</body>
</html>
`.source;
}

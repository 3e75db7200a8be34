// Node spends about a millisecond on finding and linking each module, and a run of `fix` needs hundreds.
// So a program's entry in dist is replaced by a bundle. Its chunks follow the dynamic imports, and load as lazily.
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { posix, relative, sep } from "node:path";
import { build, transform } from "esbuild";

const CHUNK = "chunk-";

/** `entry` is a path below src, without its extension. */
export async function bundle(entry) {
  const outdir = posix.join("dist", posix.dirname(entry));
  const { metafile } = await build({
    entryPoints: [`src/${entry}.ts`],
    outdir,
    chunkNames: `${CHUNK}[hash]`,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    packages: "external",
    metafile: true,
    plugins: [ownPlace(outdir), requiredCompiler],
  });
  for (const name of readdirSync(outdir).filter((name) => name.startsWith(CHUNK))) {
    if (!metafile.outputs[`${outdir}/${name}`]) rmSync(`${outdir}/${name}`);
  }
}

/** A module that looks for files beside itself goes on seeing the place that tsc gave it. */
function ownPlace(outdir) {
  const load = async ({ path }) => {
    const text = readFileSync(path, "utf8");
    if (!text.includes("import.meta.url")) return undefined;
    const place = posix.relative(outdir, posix.join("dist", ...relative("src", path).split(sep)));
    const { code } = await transform(text, { loader: "ts", define: { "import.meta.url": "ownUrl" } });
    return { contents: `const ownUrl = new URL(${JSON.stringify(place)}, import.meta.url).href;\n${code}` };
  };
  return { name: "own-place", setup: (bundler) => bundler.onLoad({ filter: /\.ts$/ }, load) };
}

/** To import CommonJS, Node first scans all of it for exports. For the compiler that takes as long as loading it. */
const requiredCompiler = {
  name: "required-compiler",
  setup(bundler) {
    bundler.onResolve({ filter: /^ts-morph$/ }, ({ path }) => ({ path, namespace: "required" }));
    bundler.onLoad({ filter: /^/, namespace: "required" }, () => ({
      contents: `import { createRequire } from "node:module";
        export const { ts } = createRequire(import.meta.url)("ts-morph");`,
    }));
  },
};

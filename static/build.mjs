// Bundles static/src into static/dist, with a manifest of the hashed names and the licences of what was bundled.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const OUT = "static/dist";
const read = (path) => readFileSync(path, "utf8");

function writeHashed(name, text) {
  const hash = createHash("sha256").update(text).digest("hex").slice(0, 8).toUpperCase();
  const hashed = `${basename(name, extname(name))}-${hash}${extname(name)}`;
  writeFileSync(join(OUT, hashed), text);
  return hashed;
}

/** One sprite of just the icons that templates and scripts name. */
function iconSprite() {
  const sources = ["templates", "static/src"].flatMap((folder) =>
    readdirSync(folder, { recursive: true })
      .filter((name) => /\.(html|ts)$/.test(name))
      .map((name) => read(join(folder, name))),
  );
  const names = new Set([...sources.join("").matchAll(/\bicon[ (]"([a-z0-9-]+)"/g)].map((match) => match[1]));
  const symbols = [...names].sort().map((name) => {
    const drawing = read(`node_modules/@tabler/icons/icons/outline/${name}.svg`).replace(/<\/?svg[^>]*>/g, "");
    return `<symbol id="${name}" viewBox="0 0 24 24">${drawing.trim()}</symbol>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg">${symbols.join("")}</svg>`;
}

function licences(inputs) {
  const bundled = inputs.map((path) => path.match(/^(.*node_modules\/(?:@[^/]+\/)?[^/]+)/)?.[1]).filter(Boolean);
  return [...new Set([...bundled, "node_modules/@tabler/icons"])]
    .sort()
    .map((folder) => {
      const { name, version, license, author } = JSON.parse(read(join(folder, "package.json")));
      const files = readdirSync(folder, { recursive: true }).filter((file) =>
        /^(licenses[/\\].+|licen[sc]e(\.\w+)?|notice)$/i.test(file),
      );
      const texts = files.map((file) => read(join(folder, file)));
      const fallback = `By ${author?.name ?? author}. The package has no licence file; its notice heads its bundle.`;
      return `${name} ${version} (${license})\n\n${texts.join("\n") || fallback}`;
    })
    .join(`\n\n${"=".repeat(80)}\n\n`);
}

rmSync(OUT, { recursive: true, force: true });
mkdirSync(OUT);
const { metafile } = await build({
  entryPoints: [
    "site.ts",
    "analysis.ts",
    "diagram.ts",
    "meeting.ts",
    "ranking.ts",
    "worksheet.ts",
    "styles/site.css",
    "styles/print.css",
  ].map((name) => `static/src/${name}`),
  entryNames: "[name]-[hash]",
  outdir: OUT,
  bundle: true,
  splitting: true,
  format: "esm",
  target: "es2022",
  minify: true,
  metafile: true,
  loader: { ".woff2": "file", ".ttf": "file" },
  // htmx holds an eval that we switch off.
  logOverride: { "direct-eval": "silent" },
});

const manifest = {
  "icons.svg": writeHashed("icons.svg", iconSprite()),
  "logo.svg": writeHashed("logo.svg", read("static/src/logo.svg")),
};
// Printed forms are measured in this font, for PDF and screen alike.
for (const font of ["DejaVuSans.ttf", "DejaVuSans-Bold.ttf"]) {
  manifest[font] = basename(
    Object.keys(metafile.outputs).find(
      (path) => metafile.outputs[path].inputs[`node_modules/dejavu-fonts-ttf/ttf/${font}`],
    ),
  );
}
for (const [path, { entryPoint }] of Object.entries(metafile.outputs)) {
  if (entryPoint) manifest[basename(entryPoint).replace(/\.ts$/, ".js")] = basename(path);
  if (/\.(js|css)$/.test(path)) writeFileSync(`${path}.gz`, gzipSync(readFileSync(path)));
}
writeFileSync(join(OUT, "manifest.json"), JSON.stringify(manifest));
writeFileSync(join(OUT, "LICENCES.txt"), licences(Object.keys(metafile.inputs)));

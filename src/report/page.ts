// Puts the report together: one page with its data, style and script inside it, which may load nothing.

import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { PageData } from "./data.js";
import { embedded } from "./gather.js";

export async function renderPage(data: PageData): Promise<string> {
  const root = dirname(createRequire(import.meta.url).resolve("bitruss-stream/package.json"));
  const [script, style] = await Promise.all(
    ["main.js", "main.css"].map((name) => readFile(join(root, "dist", "page", name), "utf8")),
  );
  const hashOf = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; script-src ${hashOf(script)}; style-src ${hashOf(style)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<link rel="icon" href="data:,">
<title>Bitruss report</title>
<style>${style}</style>
</head>
<body>
<noscript>This page needs JavaScript to draw its charts.</noscript>
<script type="application/json" id="data">${embedded(data)}</script>
<script>${script}</script>
</body>
</html>
`;
}

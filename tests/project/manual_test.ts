// What the manual must keep to. docs_long.ts runs its examples.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { projectPath } from "../support/data.ts";

const pages = new Map(
  ["README.md", ...readdirSync(projectPath("docs")).map((name) => `docs/${name}`)]
    .filter((page) => page.endsWith(".md"))
    .map((page) => [page, readFileSync(projectPath(page), "utf8")]),
);

Deno.test("the manual has under 23,600 words", () => {
  const words = [...pages.values()].join(" ").match(/\S+/g).length;
  assert.ok(words < 23_600, `It has ${words}; leave something out.`);
});

Deno.test("its commands use nothing that PowerShell lacks", () => {
  for (const [page, text] of pages) {
    for (const [, code] of text.matchAll(/^```sh\n([^]*?)^```/gm)) {
      const unquoted = code.replace(/'.*?'|".*?"| # .*/g, "");
      assert.doesNotMatch(unquoted, /\\$|^export |^\w+=|[{}<#;$]|&&/m, page);
    }
  }
});

Deno.test("its links to sections lead to headings", () => {
  const anchorOf = (heading) => heading.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-");
  for (const [page, text] of pages) {
    for (const [, path, anchor] of text.matchAll(/\]\(([\w./-]*)#([^)]+)\)/g)) {
      const target = pages.get(path ? posix.join(posix.dirname(page), path) : page);
      const anchors = [...target.matchAll(/^#+ (.*)/gm)].map(([, heading]) => anchorOf(heading));
      assert.ok(anchors.includes(anchor), `${page} links to ${path}#${anchor}`);
    }
  }
});

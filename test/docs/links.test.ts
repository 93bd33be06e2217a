import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { readPages, ROOT } from "./snippet.js";

const pages = await readPages();

const prose = (text: string) => text.replace(/^ *```.*?^ *```$/gms, "");

/** The anchors that GitHub gives to a page's headings. */
function anchors(text: string): string[] {
  return [...prose(text).matchAll(/^#+ (.+)/gm)].map(([, heading]) =>
    heading!
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

test.for([...pages])("each link in %s leads somewhere", ([path, text]) => {
  const links = prose(text)
    .replace(/`[^`]*`/g, "")
    .matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]+))?\)/g);
  const broken = [...links].filter(([, file, anchor]) => {
    const target = file ? posix.join(posix.dirname(path), file) : path;
    if (!existsSync(join(ROOT, target))) return true;
    return anchor !== undefined && !anchors(pages.get(target) ?? "").includes(anchor);
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the README links to every page", () => {
  const unlisted = [...pages.keys()].filter(
    (path) => !pages.get("README.md")!.includes(`(${path})`),
  );
  expect(unlisted).toEqual(["README.md"]);
});

// Finds the code in a Markdown page. CONTRIBUTING.md describes the markers.

const FENCED = /^( *)(`{3,})(.*)\n([\s\S]*?)^ *\2$/gm;

const lineAt = (text, index) => text.slice(0, index).split("\n").length;

/** Fenced blocks, those in HTML comments included. `line` is that of the opening fence. */
export function findBlocks(page) {
  return [...page.matchAll(FENCED)].map(({ 1: indent, 3: info, 4: body, index }) => {
    const [language, ...markers] = info.trim().split(/\s+/);
    return {
      language,
      line: lineAt(page, index),
      code: body.replace(new RegExp(`^${indent}`, "gm"), ""),
      runs: !markers.includes("no-run"),
      file: markers.find((marker) => marker.startsWith("file="))?.slice("file=".length),
      unknownMarkers: markers.filter((marker) => !/^(no-run|file=[\w.-]+)$/.test(marker)),
    };
  });
}

/** Code spans in the prose that are commands. */
export function findInlineCommands(page) {
  const prose = page.replace(FENCED, (block) => block.replace(/[^\n]/g, ""));
  return [...prose.matchAll(/`((?:spal|npm) [^`\n]+)`/g)].map(({ 1: code, index }) => ({
    code,
    line: lineAt(prose, index),
  }));
}

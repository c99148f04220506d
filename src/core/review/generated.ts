const generatedName = new RegExp(
  [
    String.raw`[.-]lock(b|file|\.json|\.ya?ml|\.hcl)?$`,
    String.raw`(^|/)(go\.sum|npm-shrinkwrap\.json|Package\.resolved)$`,
    String.raw`\.(min\.(js|css)|(js|css)\.map|snap|pb\.(go|cc|h)|g\.(dart|cs))$|_pb2\.pyi?$`,
    String.raw`[._]generated\.|(^|/)(dist|vendor|node_modules|generated|__generated__)/`,
  ].join("|"),
);

const generatedMark = /@generated|DO NOT EDIT|\bauto-?generated\b/;

/** Whether a program wrote the file, going by its name and by a mark in its first lines. */
export function isGenerated(path: string, lines: readonly string[] = []): boolean {
  return generatedName.test(path) || lines.slice(0, 5).some((line) => generatedMark.test(line));
}

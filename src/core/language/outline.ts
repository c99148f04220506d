import type { OutlineSymbol } from "./services";

export interface NamedSymbol extends OutlineSymbol {
  /** With the names of the symbols around it, such as `Cart.add`. */
  readonly qualified: string;
  readonly depth: number;
}

/** Every symbol of an outline, each before those that it holds. */
export function flatten(
  outline: readonly OutlineSymbol[] = [],
  parent?: NamedSymbol,
): NamedSymbol[] {
  return outline.flatMap((symbol) => {
    const name = bareName(symbol.name);
    const named = {
      ...symbol,
      qualified: parent ? `${parent.qualified}.${name}` : name,
      depth: parent ? parent.depth + 1 : 0,
    };
    return [named, ...flatten(symbol.children, named)];
  });
}

/** Services decorate names: `(get) size`, `add(String, int)`, `(*Cart).Add`. */
function bareName(name: string): string {
  return name
    .replace(/^\([gs]et\) /, "")
    .replace(/^\(\*?(\w+)\)\./, "$1.")
    .replace(/(?<=\w)\(.*\)$/, "");
}

/** Whether `written` is the symbol's name, with none, some or all of the names around it. */
export function answersTo({ name, qualified }: NamedSymbol, written: string): boolean {
  return name === written || `.${qualified}`.endsWith(`.${written.replaceAll("::", ".")}`);
}

/** `add` of `Cart.add`. A leading dot, as in a CSS class, is part of the name. */
export function lastName(written: string): string {
  return written.split(/(?<=.)\.(?=.)|(?<=.)::(?=.)/).at(-1) ?? written;
}

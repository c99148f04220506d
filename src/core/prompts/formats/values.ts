import { Drop, toValue } from "liquidjs";
import type { PromptValues } from "../../service";

/** An argument that reads as a boolean or a number. It prints as typed, and compares as either. */
class Scalar extends Drop {
  constructor(readonly text: string) {
    super();
  }

  override valueOf(): string | false {
    return this.text !== "false" && this.text;
  }

  equals(other: unknown): boolean {
    const value: unknown = toValue(other);
    return typeof value === "number" ? Number(this.text) === value : this.text === String(value);
  }

  gt(other: unknown): boolean {
    return this.minus(other) > 0;
  }

  geq(other: unknown): boolean {
    return this.minus(other) >= 0;
  }

  lt(other: unknown): boolean {
    return this.minus(other) < 0;
  }

  leq(other: unknown): boolean {
    return this.minus(other) <= 0;
  }

  private minus(other: unknown): number {
    return Number(this.text) - Number(toValue(other));
  }
}

/** Every argument arrives as text, and Liquid would take the text `false` for true. */
export function toLiquid(values: PromptValues): Record<string, string | Scalar> {
  const isScalar = (text: string) => /^(true|false|-?\d+(\.\d+)?)$/.test(text);
  return Object.fromEntries(
    Object.entries(values).map(([name, text]) => [name, isScalar(text) ? new Scalar(text) : text]),
  );
}

/** What a filter was given, as text; empty for anything else. */
export function textOf(value: unknown): string {
  return value instanceof Scalar ? value.text : typeof value === "string" ? value : "";
}

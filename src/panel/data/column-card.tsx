import type { ComponentChildren } from "preact";
import type { ColumnProfile } from "../../core/data/types";
import { ValueText } from "./grid";
import { formatFigure, formatShare } from "./values";

export function ColumnCard({ column, rows }: { column: ColumnProfile; rows: number }) {
  const { name, type, nulls, distinct, min = null, max = null, top, numbers, histogram } = column;
  const hasHistogram = histogram !== undefined && histogram.length > 0 && distinct > top.length;
  return (
    <li class="card" aria-label={name}>
      <h5>
        <span>{name}</span> <span class="hint">{type}</span>
      </h5>
      {hasHistogram ? <Histogram counts={histogram} /> : <TopValues top={top} />}
      <dl>
        <Fact name="Nulls">{countOf(nulls, rows)}</Fact>
        <Fact name="Distinct">{formatFigure(distinct)}</Fact>
        {min !== null && (
          <Fact name="Min">
            <ValueText value={min} />
          </Fact>
        )}
        {max !== null && (
          <Fact name="Max">
            <ValueText value={max} />
          </Fact>
        )}
        {numbers && (
          <>
            <Fact name="Mean">{formatFigure(numbers.mean)}</Fact>
            <Fact name="Lower quartile">{formatFigure(numbers.quartiles[0])}</Fact>
            <Fact name="Median">{formatFigure(numbers.quartiles[1])}</Fact>
            <Fact name="Upper quartile">{formatFigure(numbers.quartiles[2])}</Fact>
            <Fact name="Outliers">{countOf(numbers.outliers, rows - nulls)}</Fact>
          </>
        )}
      </dl>
    </li>
  );
}

export function countOf(part: number, whole: number): string {
  return part === 0 ? "0" : `${formatFigure(part)} (${formatShare(part, whole)})`;
}

export function Fact({ name, children }: { name: string; children: ComponentChildren }) {
  return (
    <div>
      <dt>{name}</dt>
      <dd>{children}</dd>
    </div>
  );
}

/** `share` is from 0 to 1. */
export function Bar({ share }: { share: number }) {
  return <span class="bar" style={{ width: `${share * 100}%` }} />;
}

function Histogram({ counts }: { counts: readonly number[] }) {
  const most = Math.max(...counts, 1);
  return (
    <div
      class="histogram"
      role="img"
      aria-label={`Histogram of rows, from min to max: ${counts.join(", ")}`}
    >
      {counts.map((count) => (
        <div title={formatFigure(count)}>
          {count > 0 && <div style={{ height: `${(count / most) * 100}%` }} />}
        </div>
      ))}
    </div>
  );
}

function TopValues({ top }: Pick<ColumnProfile, "top">) {
  if (top.length === 0) return <p class="hint">No value repeats.</p>;
  const most = Math.max(...top.map(({ count }) => count), 1);
  return (
    <ul class="bars" aria-label="Top values">
      {top.map(({ value, count }) => (
        <li title={String(value ?? "NULL")}>
          <ValueText value={value} />
          <Bar share={count / most} />
          <span>{formatFigure(count)}</span>
        </li>
      ))}
    </ul>
  );
}

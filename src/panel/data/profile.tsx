import { useMemo, useState } from "preact/hooks";
import type { Profile, Trend } from "../../core/data/types";
import { Choice } from "../controls";
import { Canvas } from "./chart";
import { Bar, ColumnCard, countOf, Fact } from "./column-card";
import { Grid } from "./grid";
import { Notes } from "./notes";
import { plotOf } from "./plot";
import { sortRows, type Order } from "./sort";
import { formatFigure, kindsOf } from "./values";

export function ProfileView({ title, profile }: { title: string; profile: Profile }) {
  const { rows, duplicateRows, columns, correlations, trend, sample, notes } = profile;
  const nulls = columns.reduce((sum, column) => sum + column.nulls, 0);
  return (
    <div class="profile">
      <h3>{title}</h3>
      <dl class="headline">
        <Fact name="Rows">{formatFigure(rows)}</Fact>
        <Fact name="Columns">{formatFigure(columns.length)}</Fact>
        <Fact name="Null cells">{countOf(nulls, rows * columns.length)}</Fact>
        <Fact name="Duplicate rows">{countOf(duplicateRows, rows)}</Fact>
      </dl>
      <Notes notes={notes} />
      <h4>Columns</h4>
      <ul class="cards" aria-label="Columns">
        {columns.map((column) => (
          <ColumnCard column={column} rows={rows} />
        ))}
      </ul>
      {trend && <TrendView trend={trend} />}
      {correlations.length > 0 && (
        <>
          <h4>Correlations (Pearson’s r)</h4>
          <ul class="bars correlations" aria-label="Correlations">
            {correlations.map(({ first, second, r }) => (
              <li class={r < 0 ? "negative" : ""} title={`${first} and ${second}`}>
                <span class="value">
                  {first} and {second}
                </span>
                <Bar share={Math.abs(r)} />
                <span>{r.toFixed(2)}</span>
              </li>
            ))}
          </ul>
        </>
      )}
      {sample.length > 0 && <Sample profile={profile} />}
    </div>
  );
}

function TrendView({ trend }: { trend: Trend }) {
  const names = ["Rows", ...trend.measures.map((measure) => `Mean of ${measure}`)];
  const [measure, setMeasure] = useState(0);
  const plot = useMemo(() => {
    const table = {
      columns: [trend.column, names[measure] ?? ""].map((name) => ({ name, type: "" })),
      rows: trend.periods.map(({ start, rows, means }) => [
        start,
        [rows, ...means][measure] ?? null,
      ]),
    };
    return plotOf(table, kindsOf(table), { type: "line", x: 0, y: 1 });
  }, [trend, measure]);
  return (
    <>
      <h4>Trend by {trend.unit}</h4>
      {names.length > 1 && (
        <div class="choices">
          <Choice
            label="Measure"
            value={measure}
            options={[...names.entries()]}
            onChange={setMeasure}
          />
        </div>
      )}
      <Canvas plot={plot} />
    </>
  );
}

function Sample({ profile: { columns, sample } }: { profile: Profile }) {
  const [order, setOrder] = useState<Order>();
  const kinds = kindsOf({ columns, rows: sample });
  const table = { columns, rows: sortRows(sample, kinds, order) };
  return (
    <>
      <h4>First rows</h4>
      <Grid label="First rows" table={table} kinds={kinds} order={order} onOrder={setOrder} />
    </>
  );
}

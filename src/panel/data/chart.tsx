import { useEffect, useMemo, useRef } from "preact/hooks";
import { Choice } from "../controls";
import { formatCount } from "../result/output";
import {
  chartTypes,
  columnsOfKind,
  defaultAxes,
  plotOf,
  seriesColumns,
  type Axes,
  type Plot,
} from "./plot";
import type { Kind, Table } from "./values";

const typeNames = { bar: "Bar", line: "Line", scatter: "Scatter" };

interface Props {
  table: Table;
  kinds: Kind[];
  /** Unset until the user changes one. */
  chosen: Axes | undefined;
  onChoose: (axes: Axes) => void;
}

export function ChartView({ table, kinds, chosen, onChoose }: Props) {
  const groups = useMemo(() => seriesColumns(table), [table]);
  const axes = useMemo(() => {
    if (!chosen || kinds[chosen.y] !== "number") return defaultAxes(table, kinds);
    // Rows that were loaded since can hold more series than there are colours.
    return { ...chosen, series: groups.find((column) => column === chosen.series) };
  }, [table, chosen]);
  const plot = useMemo(() => axes && plotOf(table, kinds, axes), [table, axes]);
  if (!axes || !plot) {
    return <p class="hint">A chart needs a column of numbers. Add one, such as count(*).</p>;
  }

  const named = (columns: number[]) =>
    columns.map((column) => [column, table.columns[column]?.name ?? ""] as const);
  return (
    <div class="chart-view">
      <div class="choices">
        <Choice
          label="Type"
          value={axes.type}
          options={chartTypes.map((type) => [type, typeNames[type]])}
          onChange={(type) => onChoose({ ...axes, type })}
        />
        <Choice
          label="X axis"
          value={axes.x}
          options={[...named([...kinds.keys()]), [undefined, "Row number"]]}
          onChange={(x) => onChoose({ ...axes, x })}
        />
        <Choice
          label="Y axis"
          value={axes.y}
          options={named(columnsOfKind(kinds, "number"))}
          onChange={(y) => onChoose({ ...axes, y })}
        />
        {groups.length > 0 && (
          <Choice
            label="Series"
            value={axes.series}
            options={[[undefined, "None"], ...named(groups)]}
            onChange={(series) => onChoose({ ...axes, series })}
          />
        )}
      </div>
      <Canvas plot={plot} />
    </div>
  );
}

export function Canvas({ plot }: { plot: Plot }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    let clear: (() => void) | undefined;
    let isCurrent = true;
    async function redraw() {
      const { draw } = await import("./draw");
      if (!isCurrent || !canvas.current) return;
      clear?.();
      clear = draw(canvas.current, plot);
    }
    // VS Code applies a theme by rewriting the variables on the root, which a canvas cannot follow.
    const theme = new MutationObserver(() => void redraw());
    theme.observe(document.documentElement, { attributeFilter: ["style"] });
    void redraw();
    return () => {
      isCurrent = false;
      theme.disconnect();
      clear?.();
    };
  }, [plot]);

  const [x, y] = plot.titles;
  const marks = plot.series.reduce((sum, { points }) => sum + points.length, 0);
  const size = formatCount(marks, plot.type === "bar" ? "bar" : "point");
  return (
    <>
      {plot.notes.map((note) => (
        <p class="hint">{note}</p>
      ))}
      <div class="chart">
        <canvas
          ref={canvas}
          role="img"
          aria-label={`${typeNames[plot.type]} chart of ${y} by ${x}, with ${size}`}
        />
      </div>
    </>
  );
}

import {
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  ScatterController,
  Tooltip,
  type Scale,
} from "chart.js";
import type { Plot, Point } from "./plot";

Chart.register(BarController, LineController, ScatterController);
Chart.register(BarElement, LineElement, PointElement);
Chart.register(CategoryScale, LinearScale, Legend, Tooltip);

const colours = ["blue", "green", "yellow", "purple", "red", "foreground"];
/** So that colour is not all that tells series apart. */
const shapes = ["circle", "rect", "triangle", "rectRot", "crossRot", "star"] as const;
const longestLabel = 24;
const characterPixels = 8;

/** Draws in the theme of the moment. Returns the function that clears the canvas. */
export function draw(canvas: HTMLCanvasElement, plot: Plot): () => void {
  const style = getComputedStyle(canvas);
  const themed = (name: string) => style.getPropertyValue(name).trim() || style.color;
  Chart.defaults.color = style.color;
  Chart.defaults.font.family = style.fontFamily;
  const axis = (text: string) => ({
    title: { display: true, text },
    border: { color: themed("--muted") },
    grid: { color: themed("--grid") },
  });
  const { type, titles, labels, series } = plot;
  const points = series.flatMap((each) => each.points);
  const isDense = points.length > 100;

  const chart = new Chart<Plot["type"], Point[], string>(canvas, {
    type,
    data: {
      labels,
      datasets: series.map(({ name, points }, index) => {
        const colour = themed(`--vscode-charts-${colours[index] ?? "foreground"}`);
        return {
          label: name,
          data: points,
          backgroundColor: colour,
          borderColor: colour,
          borderWidth: type === "line" ? 2 : 1,
          maxBarThickness: 64,
          pointStyle: shapes[index],
          pointRadius: isDense ? (type === "line" ? 0 : 2) : 3,
        };
      }),
    },
    options: {
      animation: false,
      maintainAspectRatio: false,
      locale: "en",
      parsing: false,
      interaction: { mode: "nearest", intersect: false, axis: type === "bar" ? "x" : "xy" },
      scales: {
        x: { ...axis(titles[0]), grid: { display: false }, ...scaleOf(plot, points) },
        y: { ...axis(titles[1]), type: "linear", beginAtZero: type === "bar" },
      },
      plugins: {
        legend: { display: series.length > 1, labels: { usePointStyle: true, boxHeight: 7 } },
        tooltip: {
          backgroundColor: themed("--vscode-editorHoverWidget-background"),
          borderColor: themed("--vscode-editorHoverWidget-border"),
          borderWidth: 1,
          titleColor: style.color,
          bodyColor: style.color,
          displayColors: false,
          filter: (_item, index) => index < colours.length,
          callbacks: {
            title: ([item]) => (item?.raw as Point | undefined)?.texts[0],
            label: ({ dataset, raw }) => `${dataset.label ?? ""}: ${(raw as Point).texts[1]}`,
          },
        },
      },
    },
  });
  return () => chart.destroy();
}

function scaleOf({ scale, labels }: Plot, points: Point[]) {
  if (scale === "number") {
    // Years and ids are common here, and read badly as 2,025.
    return { type: "linear", ticks: { format: { useGrouping: false } } } as const;
  }
  if (scale === "text") {
    const callback = (index: number | string) => shorten(labels[Number(index)] ?? "");
    return { type: "category", offset: true, ticks: { callback } } as const;
  }
  // Dates lie at their true distances. The ticks are dates of the data, as many as have room.
  const dates = new Map(points.map(({ x, texts }) => [x, texts[0]]));
  const times = [...dates.keys()].sort((first, second) => first - second);
  const length = [...dates.values()].reduce((most, date) => Math.max(most, date.length), 0);
  return {
    type: "linear",
    bounds: "data",
    offset: true,
    afterBuildTicks(axis: Scale) {
      const gap = ((axis.max - axis.min) * (length + 4) * characterPixels) / axis.maxWidth;
      axis.ticks = [];
      for (const value of times) {
        if (value - (axis.ticks.at(-1)?.value ?? -Infinity) >= gap) axis.ticks.push({ value });
      }
    },
    ticks: { maxRotation: 0, callback: (time: number | string) => dates.get(Number(time)) },
  } as const;
}

function shorten(label: string): string {
  const characters = Array.from(label);
  if (characters.length <= longestLabel) return label;
  return `${characters.slice(0, longestLabel - 1).join("")}…`;
}

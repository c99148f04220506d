import type { ReadOptions } from "./options";

export interface Column {
  readonly name: string;
  /** As the engine or the database names it, such as `BIGINT` or `numeric`. */
  readonly type: string;
}

/** What a JavaScript number cannot hold exactly, and every date, is a string. */
export type Value = string | number | boolean | null;

export interface QueryPage {
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly Value[])[];
  /** Whether rows follow these. */
  readonly more: boolean;
  readonly notes: readonly string[];
}

export interface QueryRequest {
  readonly sql: string;
  readonly params: readonly (string | null)[];
  readonly offset: number;
  readonly limit: number;
}

/** One table's data, after the policy. It crosses to the data process as JSON. */
export type TableSource = {
  /** How messages name it. Its extension tells the format; with none, the content does. */
  readonly label: string;
  /** A workbook's sheet, or a SQLite file's table. */
  readonly table?: string;
  readonly options: ReadOptions;
} & (
  | { readonly kind: "file"; readonly path: string }
  /** Unsaved text, or inline data. */
  | { readonly kind: "text"; readonly text: string }
  /** Rows from a database: one JSON array of strings and nulls a line. The types are DuckDB's. */
  | {
      readonly kind: "export";
      readonly path: string;
      readonly columns: readonly Column[];
      readonly isPartial?: boolean;
    }
);

/** Every figure is computed over all rows. */
export interface Profile {
  /** Set where the rows are only the first of a database table that is over the limit. */
  readonly isPartial?: boolean;
  readonly rows: number;
  /** Rows that repeat an earlier row. */
  readonly duplicateRows: number;
  readonly columns: readonly ColumnProfile[];
  /** Pearson's r, strongest first. */
  readonly correlations: readonly { first: string; second: string; r: number }[];
  readonly trend?: Trend;
  /** The first rows. */
  readonly sample: readonly (readonly Value[])[];
  readonly notes: readonly string[];
}

export interface ColumnProfile extends Column {
  readonly nulls: number;
  readonly distinct: number;
  readonly min?: Value;
  readonly max?: Value;
  /** Empty where no value repeats. */
  readonly top: readonly { value: Value; count: number }[];
  readonly numbers?: {
    readonly mean: number;
    readonly quartiles: readonly [number, number, number];
    /** Values over 1.5 interquartile ranges beyond a quartile. */
    readonly outliers: number;
  };
  /** For numbers and dates: the counts in bins of equal width, from `min` to `max`. */
  readonly histogram?: readonly number[];
}

export interface Trend {
  readonly column: string;
  readonly unit: string;
  /** The columns whose means each period gives. */
  readonly measures: readonly string[];
  readonly periods: readonly { start: string; rows: number; means: readonly (number | null)[] }[];
}

/** A result in a form that the panel can draw. It travels in `_meta["porthole/view"]`. */
export type DataView =
  | { readonly kind: "profile"; readonly title: string; readonly profile: Profile }
  | ({ readonly kind: "table" } & QueryPage);

import { decimalValue, type DuckDBPreparedStatement, DuckDBTypeId } from "@duckdb/node-api";
import type { Value } from "../types";
import { wrongParameterCount } from "./failures";

const widestDecimal = 38;

/** Text is bound as text, and DuckDB converts it to the type of what it meets. */
export function bindParameters(statement: DuckDBPreparedStatement, params: readonly Value[]): void {
  if (statement.parameterCount !== params.length) {
    throw wrongParameterCount(statement.parameterCount, params.length);
  }
  params.forEach((value, index) => {
    const place = index + 1;
    if (value === null) statement.bindNull(place);
    else if (typeof value === "boolean") statement.bindBoolean(place, value);
    else if (typeof value === "string") bindText(statement, place, value);
    else if (Number.isSafeInteger(value)) statement.bindBigInt(place, BigInt(value));
    else statement.bindDouble(place, value);
  });
}

/** Converted to the type of an integer column, "1.5" would be rounded and then equal 2. */
function bindText(statement: DuckDBPreparedStatement, place: number, text: string): void {
  const [, sign = "", whole = "", fraction] = /^([-+]?)(\d*)\.(\d+)$/.exec(text) ?? [];
  const rounds = /INT|DECIMAL/.test(DuckDBTypeId[statement.parameterTypeId(place)]);
  const width = whole.length + (fraction?.length ?? 0);
  if (fraction === undefined || !rounds) statement.bindVarchar(place, text);
  else if (width > widestDecimal) statement.bindDouble(place, Number(text));
  else {
    const digits = BigInt(sign + whole + fraction);
    statement.bindDecimal(place, decimalValue(digits, width, fraction.length));
  }
}

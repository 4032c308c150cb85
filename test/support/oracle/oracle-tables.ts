import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { DuckDBConnection } from '@duckdb/node-api';

interface RawTable {
  file: RegExp;
  /** The columns of a file with no header. A header's names are cut down to their letters, in lower case. */
  names?: string[];
  /** A query of `raw`, in which every column is text. */
  select: string;
}

// Written from the files' layouts, with nothing taken from the suites' declarations.
const TABLES: Record<string, RawTable> = {
  movies: {
    file: /^movies\.csv$/,
    names: ['id', 'title', 'summary', 'release', 'duration', 'cost', 'revenue', 'popularity'],
    select: `SELECT id::BIGINT AS id, title, summary, TRY_CAST(split_part(release, '-', 1) AS INT) AS year,
      cost::BIGINT AS cost, revenue::BIGINT AS revenue, popularity::DOUBLE AS popularity FROM raw`,
  },
  ratings: {
    file: /^ratings\.csv$/,
    names: ['who', 'movie', 'stars', 'seconds'],
    select: `SELECT who::BIGINT AS user_id, movie::BIGINT AS movie_id, stars::DOUBLE AS rating,
      seconds::BIGINT AS "timestamp" FROM raw`,
  },
  movie_genres: {
    file: /^movie_genres\.csv$/,
    names: ['movie', 'genre'],
    select: 'SELECT DISTINCT movie::BIGINT AS movie_id, genre FROM raw WHERE movie || genre IS NOT NULL',
  },
  employees: {
    file: /^employeesR\.csv$/,
    names: ['id', 'name', 'department'],
    select: 'SELECT id::BIGINT AS id, name, department::BIGINT AS department_id FROM raw',
  },
  departments: {
    file: /^departmentsR\.csv$/,
    names: ['id', 'name'],
    select: 'SELECT id::BIGINT AS id, name FROM raw',
  },
  crimes: {
    file: /^Crime_Data_from_(2010_to_2019|2020_to_Present)\.csv$/,
    select: `SELECT dateocc[7:10]::INT AS year, dateocc[1:2]::INT AS month, daterptd[7:10]::INT AS reported,
      timeocc::INT // 100 AS hour, area::INT AS area, victdescent AS descent, premisdesc AS premises,
      weaponusedcd::INT AS weapon, lat::DOUBLE AS lat, lon::DOUBLE AS lon FROM raw`,
  },
  income: {
    file: /^LA_income_2015\.csv$/,
    select: `SELECT zipcode::INT AS zip, community,
      TRY_CAST(regexp_replace(estimatedmedianincome, '[^0-9.]', '', 'g') AS DOUBLE) AS dollars FROM raw`,
  },
  geocoding: {
    file: /^revgecoding\.csv$/,
    select: `SELECT lat::DOUBLE AS lat, lon::DOUBLE AS lon, regexp_extract_all(zipcode, '\\d+')[1]::BIGINT AS zip FROM raw`,
  },
  stations: {
    file: /^LAPD_Police_Stations\.csv$/,
    select: 'SELECT x::DOUBLE AS x, y::DOUBLE AS y, division, prec::INT AS prec FROM raw',
  },
};

const literal = (text: string) => `'${text.replaceAll("'", "''")}'`;

async function selectFrom(db: DuckDBConnection, path: string, { names, select }: RawTable): Promise<string> {
  const csv = `read_csv(${literal(path)}, header = ${!names}, all_varchar = true, delim = ',', quote = '"', escape = '"', skip = 0, comment = '')`;
  const header = names ?? (await db.run(`FROM ${csv} LIMIT 0`)).columnNames();
  const columns = header.map((name) => `"${name.toLowerCase().replace(/[^a-z\d]/g, '')}"`);
  return `(WITH raw (${columns.join(', ')}) AS (FROM ${csv}) ${select})`;
}

/** Loads each built-in table whose raw files are in `dir`, and returns their names. */
export async function loadRawTables(db: DuckDBConnection, dir: string): Promise<string[]> {
  const loaded = [];
  for (const [name, table] of Object.entries(TABLES)) {
    const selects = [];
    for (const file of readdirSync(dir).filter((one) => table.file.test(one))) {
      selects.push(await selectFrom(db, join(dir, file), table));
    }
    if (selects.length === 0) continue;
    await db.run(`CREATE TABLE ${name} AS ${selects.join(' UNION ALL ')}`);
    loaded.push(name);
  }
  return loaded;
}

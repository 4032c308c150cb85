# yaml-language-server: $schema=suite.schema.json
version: 1
name: shop

# The inputs. Paths start from this file's folder, or from --data.
tables:
  orders:
    file: orders.csv
    columns: { id: bigint, customer: bigint, total: double, placed: date }
  customers: { file: customers.csv } # the header names the columns, and their types are detected

queries:
  # One question, and several ways to answer it. All must give the same rows.
  spend:
    title: Spending by country
    params: { since: 2024 }
    ordered: true
    variants:
      sql-csv: { sql: spend.sql, format: csv }
      sql-parquet: { sql: spend.sql, format: parquet }
      dataframe: { dataframe: spend_dataframe.py }
      rdd: { rdd: spend_rdd.py }

# With no trials, warmups or samples here, bench measures until each comparison is decided.
measure: { timeout: 10m }

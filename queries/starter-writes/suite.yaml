# yaml-language-server: $schema=suite.schema.json
version: 1
name: upsert

# The inputs, which are never changed. Paths start from this file's folder, or from --data.
tables:
  orders:
    file: orders.csv
    columns: &order { id: bigint, customer: bigint, total: 'decimal(10,2)', placed: date }
  changes: { file: changes.csv, columns: *order }

queries:
  # The write is timed. The rows that each variant leaves in `target` are its answer.
  upsert:
    title: Apply changes to the orders
    reference: merge
    setup: setup.sql
    output: { table: target }
    variants:
      merge: { sql: merge.sql }
      delete-insert: { sql: delete_insert.sql }

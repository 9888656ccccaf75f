# sqlfluff renders the models against an empty database, so its verdict does not depend on what has been built.
creditmart:
  target: empty
  outputs:
    empty:
      type: duckdb
      path: ":memory:"

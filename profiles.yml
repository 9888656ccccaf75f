creditmart:
  target: duckdb
  outputs:
    duckdb:
      type: duckdb
      path: creditmart.duckdb
      # Models built at once. DuckDB spreads each query over all cores whatever this says.
      threads: 1
      config_options:
        autoinstall_known_extensions: false
      # It opens data files, publishes the marts as one set, and explains a locked database.
      plugins:
        - module: creditmart.dbt_plugin

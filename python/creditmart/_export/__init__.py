"""A stored model as a query for any engine, or as PMML."""

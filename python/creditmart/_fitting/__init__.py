"""The stages of a fit. Each takes rows from SQL to an estimator, and its result back."""

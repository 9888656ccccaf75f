"""A user's dbt project: its files, its seeds and its database."""

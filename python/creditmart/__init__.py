"""Credit-risk scorecards built, run and validated inside the database.

The public interface is the `creditmart` command and the dbt package. Everything in this module is internal.
"""

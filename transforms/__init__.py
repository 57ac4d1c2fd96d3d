"""Functions from tables to tables. Nothing here knows Prefect or the command line."""

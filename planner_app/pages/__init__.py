"""One script for each page; `planner_app.navigation` lists them."""

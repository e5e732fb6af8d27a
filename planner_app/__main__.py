"""`python -m planner_app` is the `roadworks` command."""

from planner_app.cli import main

raise SystemExit(main())

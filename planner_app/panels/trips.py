"""Trips from the user's own file."""

import streamlit as st

from planner_app import words
from planner_app.feedback import attempt, show_problems
from planner_app.panels.table_upload import TableUpload, upload_table
from planner_app.session import workspace
from roadworks import api


def show_trips_upload() -> None:
    upload = upload_table("Trips in the busy hour: CSV, Excel, OMX or TNTP", "trips")
    st.caption(
        "Columns origin, destination and trips, or a square matrix. "
        "Ids are those of the zones or of junctions."
    )
    if upload:
        st.button("Use these trips", type="primary", on_click=_use, args=(upload,))
    show_problems("trips")


def _use(upload: TableUpload) -> None:
    space = workspace()
    with attempt("trips"):
        before = space.project
        project = upload.read(lambda path: api.with_demand(before, path))
        space.change(project, f"use the trips of {upload.file.name}")
        trips = words.count(project.scenario.demand.total, "trip")
        new = [warning for warning in project.warnings if warning not in before.warnings]
        space.notices.append(" ".join([f"Read {trips} an hour from {upload.file.name}.", *new]))
        upload.clear()

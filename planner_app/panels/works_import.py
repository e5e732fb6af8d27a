"""Works from the user's own table, with a say in what each column means."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import streamlit as st

from planner_app import edits, words
from planner_app.exports import EXPORTS
from planner_app.feedback import attempt, show_problems
from planner_app.panels.table_upload import TableUpload, upload_table
from planner_app.session import workspace
from roadworks.formats.table_writer import workbook_bytes
from roadworks.formats.works_table import COLUMNS, guess_columns, read_works, works_rows
from roadworks.model import Scenario, Work
from roadworks.model.horizon import with_room_for

_DATE_ORDERS = {"As the file shows": None, "3 April": True, "March 4": False}


def show_works_import(scenario: Scenario) -> None:
    upload = upload_table("A table with one row for each work", "works-file")
    if upload is None:
        st.caption(
            "It needs the columns **id** and **links** (such as 12<>15). Also read: "
            f"{words.markdown(', '.join(c for c in COLUMNS if c not in ('id', 'links')))}."
        )
        _offer_table(scenario)
        return
    columns = _match_columns(upload)
    order = st.selectbox("A date such as 03/04 means", _DATE_ORDERS, width=260)
    works, warnings = upload.read(
        lambda path: read_works(path, scenario.network, columns, day_first=_DATE_ORDERS[order])
    )
    st.success(f"{words.count(len(works), 'work')} can be read.")
    if warnings:
        st.warning(words.bullets(warnings))
    with st.container(horizontal=True):
        st.button(
            "Replace the present works" if scenario.works else "Import the works",
            type="primary",
            on_click=_take,
            args=(upload, works, warnings, True),
            disabled=not works,
        )
        if scenario.works:
            known = sum(work.id in scenario.work_index for work in works)
            label = f"Add them, updating {known} with the same id" if known else "Add them"
            st.button(label, on_click=_take, args=(upload, works, warnings, False))
    show_problems("works-file")


def _offer_table(scenario: Scenario) -> None:
    """Nobody knows a street's links by heart, so the way into Excel starts on the map."""
    st.caption(
        "To get the links, mark the works on the map. Then download them, "
        "fill in the other columns in Excel, and bring the table back here."
    )
    st.download_button(
        "Download the works for Excel",
        lambda: workbook_bytes({"Works": works_rows(scenario)}),
        f"{words.file_stem(workspace().project.name)} works.xlsx",
        EXPORTS["excel"].mime,
        icon=":material/download:",
        on_click="ignore",
        disabled=not scenario.works,
    )


def _match_columns(upload: TableUpload) -> dict[str, str | None]:
    guessed = upload.read(guess_columns)
    unmatched = {heading: None for heading, column in guessed.items() if column is None}
    matched = {heading: column for heading, column in guessed.items() if column}
    if unmatched:
        st.markdown("Say what these columns hold, or leave them out:")
    chosen = _choose(upload, unmatched)
    with st.expander(f"{words.count(len(matched), 'column')} recognised", type="compact"):
        chosen |= _choose(upload, matched)
    return {heading: column for heading, column in chosen.items() if column != guessed[heading]}


def _choose(upload: TableUpload, guessed: Mapping[str, str | None]) -> dict[str, str | None]:
    chosen, names = {}, list(COLUMNS)
    with st.container(horizontal=True):
        for heading, column in guessed.items():
            picked = st.selectbox(
                words.markdown(words.shorten(heading, 40)),
                [None, *names],
                names.index(column) + 1 if column else 0,
                format_func=lambda name: name or "(leave out)",
                key=f"column-{upload.file.file_id}-{upload.part}-{heading}",
                width=200,
            )
            chosen[heading] = picked
    return chosen


def _take(upload: TableUpload, works: Sequence[Work], warnings: list[str], alone: bool) -> None:
    space = workspace()
    with attempt("works-file"):
        project = space.project
        scenario = (with_room_for if alone else edits.append_works)(project.scenario, works)
        assumed = tuple(dict.fromkeys((*project.warnings, *warnings)))
        space.change(
            replace(project, scenario=scenario, warnings=assumed), f"import {upload.file.name}"
        )
        st.toast(f"Imported {words.count(len(works), 'work')}.")
        upload.clear()

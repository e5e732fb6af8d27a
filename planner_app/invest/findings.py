"""The plan, and how it stands up against ranking, chance and other assumptions."""

import streamlit as st

from planner_app import words
from planner_app.charts.invest import histogram, timeline
from planner_app.invest.sentences import Account, ratio
from planner_app.panels.parts import show_chart, show_sentence, show_table


def show_findings(account: Account) -> None:
    appraisal, plan = account.appraisal, account.appraisal.plan
    show_sentence(account.headline(), "headline")
    st.markdown(words.markdown(account.standing()))
    if plan.steps:
        figures = {
            "Time saved, present value": account.money(plan.benefit),
            "Building cost, present value": account.money(plan.present_cost),
            "Benefit-cost ratio": ratio(plan.ratio),
        }
        for column, (label, figure) in zip(st.columns(3), figures.items(), strict=True):
            column.metric(label, words.markdown(figure), border=True)
        show_chart(timeline(appraisal), "invest-timeline", "When each project is built and paid")
    st.subheader("Benefit and cost of each project")
    with st.container(key="every-project-appraised"):
        show_table(*account.projects())
    st.caption(
        "Benefits and ratios are present values. **In the plan** counts what a project adds to "
        "those before it; **alone** is for building it first and nothing else. Above 1, it pays."
    )
    st.subheader("Against ranking by benefit and cost")
    st.markdown(words.markdown(account.against_ranking()))
    show_table(*account.comparison())
    if appraisal.cases:
        st.subheader("If the assumptions are wrong")
        show_table(*account.sensitivity())
    if sample := appraisal.random_orders:
        st.subheader("Against random orders")
        st.markdown(words.markdown(" ".join(account.against_chance())))
        if sample.lognormal:
            show_chart(histogram(appraisal, sample), "invest-random", "Random orders' net benefits")

import streamlit as st

st.title("Schedule")

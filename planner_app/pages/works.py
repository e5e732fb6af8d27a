import streamlit as st

st.title("Works")

import streamlit as st

st.title("City")

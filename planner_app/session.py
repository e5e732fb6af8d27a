"""Which workspace a browser tab belongs to.

The workspace's id is unguessable. It travels in the address, so that a reload finds it, and in
a cookie, so that the bare address does too.
"""

import re
import secrets
import threading

import streamlit as st

from planner_app import startup
from planner_app.workspace import Workspace

ID_PARAMETER = "project"
_COOKIE = "roadworks_project"
_COOKIE_SECONDS = 400 * 24 * 3600  # the longest that browsers allow

_workspaces: dict[str, Workspace] = {}
_lock = threading.Lock()


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        st.session_state["workspace"] = _find()
    found: Workspace = st.session_state["workspace"]
    return found


def remember_browser() -> None:
    """Call on every run: Streamlit drops the id from the address when the page changes."""
    workspace_id = workspace().id
    if st.query_params.get(ID_PARAMETER) != workspace_id:
        st.query_params[ID_PARAMETER] = workspace_id
    # Following a link to another project does not take a browser's own away.
    own = _valid(st.context.cookies.get(_COOKIE)) or workspace_id
    cookie = f"{_COOKIE}={own}; max-age={_COOKIE_SECONDS}; path=/; samesite=strict"
    with st.container(key="cookie"):
        st.html(f'<script>document.cookie = "{cookie}"</script>', unsafe_allow_javascript=True)


def _find() -> Workspace:
    in_address = _valid(st.query_params.get(ID_PARAMETER))
    workspace_id = in_address or _valid(st.context.cookies.get(_COOKIE)) or secrets.token_hex(16)
    source = startup.options.source
    with _lock:
        if workspace_id not in _workspaces:
            _workspaces[workspace_id] = Workspace(workspace_id, startup.example, source)
        found = _workspaces[workspace_id]
    if source and not in_address:
        found.open_source(source)
    return found


def _valid(workspace_id: object) -> str | None:
    """An id names a folder, so nothing else may pass for one."""
    is_id = isinstance(workspace_id, str) and re.fullmatch(r"[0-9a-f]{32}", workspace_id)
    return str(workspace_id) if is_id else None

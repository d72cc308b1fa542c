"""The server of `pt-numba view`. Its page is in `static/`, and holds no analysis of its own."""

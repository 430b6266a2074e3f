"""The dashboard's home page: ``streamlit run app.py``."""

from shelfripple.pages.common.shell import open_page

work = open_page("ShelfRipple", "Which product categories to put on which shelves.")

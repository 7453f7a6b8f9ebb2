"""The scripts and style sheet of the page. Each script is an ES module; `widget.py` joins them into one."""

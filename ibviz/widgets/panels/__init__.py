"""The Explorer's panels. Each is a widget, drawn by the script of the same name in ``static``."""

"""Inference engines. They know nothing of threads, widgets or files."""
